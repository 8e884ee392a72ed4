"""`faulttree eval`."""

from __future__ import annotations

import argparse

from faulttree.analysis.evaluation import LEADING, evaluation
from faulttree.cli import arguments, console
from faulttree.output.evaluation import evaluation_blocks, evaluation_rows

EXAMPLES = (
    "faulttree eval unit.ft",
    'faulttree eval unit.ft --top SEC_A --set TIE_OUT=true --set "T1.repair=20 h"',
    "faulttree eval plant.xml --method exact --format json",
)


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_model(parser, "top", "format", "errors", *arguments.CALCULATION)
    help_text = f"how many terms and inputs to name for each top (default: {LEADING})"
    parser.add_argument("--limit", metavar="N", type=arguments.whole(0), default=LEADING, help=help_text)


def execute(args: argparse.Namespace) -> int:
    found = evaluation(arguments.study_of(args), args.top, args.limit)
    document = {"title": found.title, "results": found.results} | (
        {"system": found.system} if found.system else {}
    )
    console.emit(args.format, document, lambda: evaluation_blocks(found), lambda: evaluation_rows(found))
    for result in found.results:
        console.warn(result.top, result.warnings)
    return 0
