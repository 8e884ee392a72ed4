"""The verdicts of `check` as a table."""

from __future__ import annotations

from collections.abc import Sequence

from faulttree.output import tables
from faulttree.output.tables import Table
from faulttree.results.check import Verdict


def verdict_table(verdicts: Sequence[Verdict]) -> Table:
    rows = [
        ("met" if v.met else "BROKEN", v.requirement, tables.number(v.value), v.unit, v.note, v.label)
        for v in verdicts
    ]
    return tables.without_empty_columns(
        Table("Requirements", ("verdict", "requirement", "found", "unit", "note", "label"), rows)
    )
