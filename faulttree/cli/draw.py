"""`faulttree draw`."""

from __future__ import annotations

import argparse

from faulttree.analysis.structure import structure
from faulttree.cli import arguments, console
from faulttree.output.diagrams.drawing import drawing_format, tree_drawing
from faulttree.output.files import check_output

EXAMPLES = (
    "faulttree draw unit.ft -o unit.pdf",
    "faulttree draw unit.ft --top SEC_A --sheet 1 -o section.png",
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=True, help="an .svg, .png, .pdf or .dot file"
    )
    parser.add_argument(
        "--sheet", metavar="N", type=arguments.whole(1), help="only this sheet (default: all)"
    )
    arguments.add_model(parser, "top", "errors", *arguments.CALCULATION)


def execute(args: argparse.Namespace) -> int:
    drawing_format(args.output)
    check_output(args.output, args.files)
    study = arguments.study_of(args)
    drawing = tree_drawing(structure(study, args.top), study.model)
    drawing.save(args.output, sheet=args.sheet)
    for text in drawing.warnings:
        console.say(f"warning: {text}")
    return 0
