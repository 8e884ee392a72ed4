"""Inputs that once broke a reader, and the seeds that the fuzzer starts from."""

import math
from pathlib import Path

import pytest

import faulttree

SEEDS = sorted((Path(__file__).parent / "seeds").iterdir())


@pytest.mark.parametrize("seed", SEEDS, ids=lambda path: path.name)
def test_every_seed_is_a_sound_model(seed):
    """Or the fuzzer would never get past the reader."""
    assert faulttree.load(seed).elements


def test_an_infinite_number_inside_an_expression_is_refused(write):
    value = '<pow><float value="0.5"/><float value="1e999"/></pow>'
    text = f'<opsa-mef><define-basic-event name="b">{value}</define-basic-event></opsa-mef>'
    with pytest.raises(faulttree.ModelError, match="'1e999' is not a finite number"):
        faulttree.load(write(text, "m.xml"))


def test_so_is_one_in_ft_text():
    with pytest.raises(faulttree.ModelError, match="finite"):
        faulttree.loads("param p = 1 / 1e999")


def test_a_vanishing_frequency_gives_no_infinite_duration():
    text = (SEEDS[0].parent / "groups.ft").read_text(encoding="utf-8").replace("0.1 ± 0.01", "1e-320 ± 0.01")
    duration = faulttree.evaluate(faulttree.loads(text)).duration
    assert duration is None or math.isfinite(duration.sigma)
