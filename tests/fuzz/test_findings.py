"""Inputs that once broke a reader, and the seeds that the fuzzer starts from."""

from pathlib import Path

import pytest

import faulttree
from faulttree.output.ft import format_number
from faulttree.readers.text import parse_number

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


def test_an_infinite_number_is_not_written_as_a_name():
    assert parse_number(format_number(float("inf"))) == float("inf")
