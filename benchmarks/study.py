"""Importance and sampling against SCRAM: python benchmarks/study.py [FOLDER of the Aralia trees]."""

import json
import re
import sys
import tempfile
import xml.etree.ElementTree as ET
from pathlib import Path

from measure import FAULTTREE, SHARED, best, hardware, verdict

SAMPLES = 10_000
# SCRAM writes out every cut set, 7 GB of them for edf9203. A limit on their order spares it that, and
# leaves its probability exact. It then ranks only the events of the short sets, which favours it further.
SCRAM = ["scram", "--probability", "true", "--limit-order", "3"]


def report(what, ours, theirs):
    print(f"{what}: faulttree {ours.seconds:.2f} s, SCRAM {theirs.seconds:.2f} s")
    return verdict(f"{what}, time over SCRAM's", ours.seconds / theirs.seconds, 1)


def importance(aralia):
    tree = aralia / "edf9203.xml"
    ours, theirs = best(
        [*FAULTTREE, "importance", tree, "--format", "json"], [*SCRAM, "--importance", "true", tree]
    )
    birnbaum = {
        row["name"]: row["unavailability"]["birnbaum"]
        for row in json.loads(ours.output)["results"][0]["elements"]
    }
    ranked = ET.fromstring(theirs.output).findall("results/importance/basic-event")
    worst = max(abs(birnbaum[event.get("name")] / float(event.get("MIF")) - 1) for event in ranked)
    print(
        f"events ranked: {len(birnbaum)}, and {len(ranked)} by SCRAM; Birnbaum differs by at most {worst:.0e}"
    )
    return report("importance on edf9203", ours, theirs) and worst < 1e-5


def sampling(aralia, scratch):
    """Every probability becomes lognormal, with the same mean and an error factor of 3."""
    tree = scratch / "baobab1.xml"
    lognormal = r'<lognormal-deviate>\g<0><float value="3"/><float value="0.95"/></lognormal-deviate>'
    tree.write_text(re.sub(r"<float [^>]*/>", lognormal, (aralia / "baobab1.xml").read_text()))
    ours, theirs = best(
        [*FAULTTREE, "eval", tree, "--samples", SAMPLES, "--format", "json"],
        [*SCRAM, "--uncertainty", "true", "--num-trials", SAMPLES, tree],
        repeats=5,
    )
    found = json.loads(ours.output)["results"][0]["uncertainty"]["unavailability"]
    peer = ET.fromstring(theirs.output).find("results/measure")
    mean, sigma = (float(peer.find(tag).get("value")) for tag in ("mean", "standard-deviation"))
    print(f"mean and σ: {found['mean']:.4g} and {found['sigma']:.3g}; SCRAM {mean:.4g} and {sigma:.3g}")
    agree = abs(found["mean"] - mean) < 4 * sigma / SAMPLES**0.5
    return report(f"{SAMPLES:,} samples on baobab1", ours, theirs) and agree


def main():
    aralia = Path(sys.argv[1]) if len(sys.argv) > 1 else SHARED / "openpsa" / "aralia"
    print(hardware())
    with tempfile.TemporaryDirectory() as scratch:
        met = [importance(aralia), sampling(aralia, Path(scratch))]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
