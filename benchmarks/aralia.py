"""The Aralia trees beside SCRAM: time, memory, probabilities and cut-set counts, as a Markdown table."""

import argparse
import csv
import json
import math
import sys
import tempfile
import xml.etree.ElementTree as ET
from pathlib import Path
from random import Random
from typing import NamedTuple

from measure import FAULTTREE, SHARED, Cost, best, hardware, once, verdict

SCRAM = ["scram", "--bdd", "--probability", "true", "-l", "1"]
UNSOLVED = "nus9601"
SLOWEST = 9


class Row(NamedTuple):
    tree: str
    probability: float
    count: int
    right: bool
    ours: Cost
    scram: Cost
    counting: Cost


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trees", nargs="*", metavar="TREE", help=f"only these (default: all, and {UNSOLVED})")
    parser.add_argument(
        "--folder", type=Path, default=SHARED / "openpsa" / "aralia", help="with expected.csv"
    )
    parser.add_argument("--repeats", type=int, default=3, help="runs of each command; the best counts")
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="run renamed and shuffled copies")
    return parser.parse_args()


def shuffled(path, seed, folder):
    """A copy with new names, and with its definitions and operands in a random order."""
    rng, document = Random(seed), ET.parse(path)
    named = [element for element in document.iter() if "name" in element.attrib]
    names = sorted({element.get("name") for element in named})
    new = dict(zip(names, rng.sample(range(len(names)), len(names)), strict=True))
    for element in named:
        element.set("name", f"n{new[element.get('name')]}")
    for element in list(document.iter()):
        if element.tag in ("define-fault-tree", "model-data", "and", "or", "xor", "atleast"):
            element[:] = rng.sample(list(element), len(element))
    copy = folder / "tree.xml"
    document.write(copy)
    return copy


def first_result(cost):
    return json.loads(cost.output)["results"][0]


def measured(tree, path, expected, repeats):
    ours, scram = best([*FAULTTREE, "eval", path, "--format", "json"], [*SCRAM, path], repeats=repeats)
    counting = once([*FAULTTREE, "cutsets", path, "--limit", 0, "--format", "json"])
    figure, count = first_result(ours)["unavailability"], first_result(counting)["count"]
    probability = figure["value"] if figure else math.nan
    right = math.isclose(probability, float(expected["probability"]), rel_tol=1e-5)
    return Row(
        tree, probability, count, right and count == int(expected["minimal_cut_sets"]), ours, scram, counting
    )


def show(row):
    cells = [
        row.tree if row.right else f"{row.tree} WRONG",
        f"{row.probability:.6g}",
        f"{row.count:,}",
        *(f"{cost.seconds:.2f}" for cost in (row.ours, row.scram)),
        *(f"{cost.megabytes:.0f}" for cost in (row.ours, row.scram)),
        f"{row.counting.seconds:.2f}",
    ]
    print("| " + " | ".join(cells) + " |", flush=True)


def compared(what, rows, target):
    ours, scram = sum(row.ours.seconds for row in rows), sum(row.scram.seconds for row in rows)
    return verdict(f"{what}, {ours:.1f} s over SCRAM's {scram:.1f} s", ours / scram, target)


def targets(rows):
    slowest = sorted(rows, key=lambda row: row.scram.seconds)[-SLOWEST:]
    peak = max(cost.megabytes for row in rows for cost in (row.ours, row.counting))
    print(f"\nprobability and count as expected: {sum(row.right for row in rows)} of {len(rows)}")
    return [
        all(row.right for row in rows),
        compared(f"all {len(rows)}", rows, 0.8),
        compared(f"SCRAM's {len(slowest)} slowest", slowest, 0.5),
        verdict("peak memory, GB", peak / 1024, 2),
        verdict("longest count, s", max(row.counting.seconds for row in rows), 60),
    ]


def bounded(path):
    cost = once([*FAULTTREE, "eval", path, "--format", "json"])
    bounds = first_result(cost)["bounds"]
    print(f"{UNSOLVED}: from {bounds['lower']:.6g} to {bounds['upper']:.6g}, in {cost.megabytes:.0f} MB")
    return verdict(f"{UNSOLVED}, s", cost.seconds, 60)


def main():
    args = arguments()
    with (args.folder / "expected.csv").open() as file:
        expected = {row["tree"]: row for row in csv.DictReader(file)}
    trees = args.trees or [*expected, UNSOLVED]
    if unknown := set(trees) - {*expected, UNSOLVED}:
        sys.exit(f"no such tree: {', '.join(sorted(unknown))}")
    print(hardware(), end="\n\n")
    print("| tree | probability | cut sets | eval, s | SCRAM, s | eval, MB | SCRAM, MB | count, s |")
    print("| --- |" + " ---: |" * 7)
    with tempfile.TemporaryDirectory() as scratch:

        def path(tree):
            original = args.folder / f"{tree}.xml"
            return original if args.shuffle is None else shuffled(original, args.shuffle, Path(scratch))

        rows = []
        for tree in filter(expected.__contains__, trees):
            rows.append(measured(tree, path(tree), expected[tree], args.repeats))
            show(rows[-1])
        met = targets(rows) if rows else []
        if UNSOLVED in trees:
            met.append(bounded(path(UNSOLVED)))
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
