"""`faulttree models`."""

from __future__ import annotations

import argparse

from faulttree.cli import console
from faulttree.diagnostics import UsageError
from faulttree.output.tables import Table
from faulttree.readers import shipped
from faulttree.suggestions import suggest

EXAMPLES = (
    "faulttree models",
    "faulttree models thermal_unit.ft > my_unit.ft",
    "faulttree eval faulttree:thermal_unit.ft",
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="print this model; with none, list them all")


def _text(name: str) -> str:
    return shipped.locate(shipped.PREFIX + name).read_text(encoding="utf-8")


def execute(args: argparse.Namespace) -> int:
    names = shipped.models()
    if args.name is None:
        rows = [(shipped.PREFIX + name, _text(name).partition("\n")[0].lstrip("# ")) for name in names]
        console.show([Table("", ("model", "about"), rows)])
    elif (name := args.name.removeprefix(shipped.PREFIX)) in names:
        console.write_data(_text(name))
    else:
        raise UsageError(f"no model '{name}' ships with faulttree", hint=suggest(name, names, "models"))
    return 0
