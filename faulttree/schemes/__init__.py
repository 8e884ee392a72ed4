"""From a one-line diagram to the fault tree of each load. docs/schemes.md gives the rules."""

from faulttree.schemes.compiler import compile_scheme

__all__ = ["compile_scheme"]
