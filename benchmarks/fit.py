"""`faulttree fit` on 100,000 single lifetimes against 10,000: at most 12 times as long.

Start-up hides much of the work of a small run, so the ratio is also taken without it.
"""

import json
import random
import sys
import tempfile
import time
from pathlib import Path

from measure import FAULTTREE, best, hardware, verdict

from faulttree.elements import fit_records

SIZES = (10_000, 100_000)
TARGET = 12


def write_records(path: Path, size: int) -> Path:
    """Weibull lifetimes of scale 20 years and shape 2.5, all different; about a half are survivors."""
    draw = random.Random(size)
    rows = ["id;lifetime, yr;status;repair, h"]
    for unit in range(size):
        life, watched = draw.weibullvariate(20, 2.5), draw.uniform(1, 35)
        outcome = f"failed;{draw.lognormvariate(1.5, 0.5):.1f}" if life < watched else "working;"
        rows.append(f"{unit};{min(life, watched):.7f};{outcome}".replace(".", ","))
    path.write_text("\n".join(rows), encoding="utf-8")
    return path


def seconds_inside(path: Path) -> float:
    start = time.process_time()
    fit_records(path)
    return time.process_time() - start


def main() -> int:
    print(hardware())
    with tempfile.TemporaryDirectory() as folder:
        paths = [write_records(Path(folder, f"{size}.csv"), size) for size in SIZES]
        costs = best(*([*FAULTTREE, "fit", path, "--format", "json"] for path in paths), repeats=2)
        inside = [min(seconds_inside(path) for _ in range(2)) for path in paths]
    for size, cost, work in zip(SIZES, costs, inside, strict=True):
        law = json.loads(cost.output)["results"][0]["laws"][0]
        found = ", ".join(f"{key} {number['value']:.2f}" for key, number in law["parameters"].items())
        print(f"{size:>7,} records: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB, {work:.2f} s of work")
        print(f"         best law: {law['law']}, {found}")
    whole = verdict("time of the command, 100,000 over 10,000", costs[1].seconds / costs[0].seconds, TARGET)
    return 0 if verdict("the same without start-up", inside[1] / inside[0], TARGET) and whole else 1


if __name__ == "__main__":
    sys.exit(main())
