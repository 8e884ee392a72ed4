"""Units and dimensions. Inside the package, time is in years, length in km and power in MW."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

HOURS_PER_YEAR = 8760.0


class Dimension(NamedTuple):
    """Exponents of time, length and power. Money is a plain number."""

    time: float = 0
    length: float = 0
    power: float = 0

    def times(self, other: Dimension, exponent: float = 1) -> Dimension:
        return Dimension(*(a + exponent * b for a, b in zip(self, other, strict=True)))

    def __str__(self) -> str:
        if self in _DESCRIPTIONS:
            return _DESCRIPTIONS[self]
        powers = zip(("yr", "km", "MW"), self, strict=True)
        return "a value in " + "·".join(unit if n == 1 else f"{unit}^{n:g}" for unit, n in powers if n)


PLAIN = Dimension()
TIME = Dimension(time=1)
RATE = Dimension(time=-1)
LENGTH = Dimension(length=1)
RATE_PER_LENGTH = Dimension(time=-1, length=-1)
POWER = Dimension(power=1)
ENERGY = Dimension(time=1, power=1)

_DESCRIPTIONS = {
    PLAIN: "a plain number",
    TIME: "a time",
    RATE: "a rate",
    LENGTH: "a length",
    RATE_PER_LENGTH: "a rate per length",
    POWER: "a power",
    ENERGY: "an energy",
}


class Unit(NamedTuple):
    """A unit under its English name, with its size in the package's own units."""

    name: str
    scale: float
    dimension: Dimension


_UNITS = {
    Unit("yr", 1.0, TIME): "yr yrs year years рік року роки років года годы лет",
    Unit("d", 1 / 365, TIME): "d day days доба діб дні днів дни дней сут сутки суток",
    Unit("h", 1 / HOURS_PER_YEAR, TIME): "h hr hrs hour hours година години годин ч час часа часы часов",
    Unit("min", 1 / (60 * HOURS_PER_YEAR), TIME): "min minute minutes мин минут хв хвилин",
    Unit("s", 1 / (3600 * HOURS_PER_YEAR), TIME): "s sec с сек",
    Unit("km", 1.0, LENGTH): "km км",
    Unit("m", 1e-3, LENGTH): "m м",
    Unit("MW", 1.0, POWER): "mw мвт",
    Unit("kW", 1e-3, POWER): "kw квт",
    Unit("MWh", 1 / HOURS_PER_YEAR, ENERGY): "mwh",
    Unit("kWh", 1e-3 / HOURS_PER_YEAR, ENERGY): "kwh",
}
SPELLINGS = {word: unit for unit, words in _UNITS.items() for word in words.split()}
AMBIGUOUS = "год"
UNITS_HINT = "the units are yr, d, h, min, s; km, m; MW, kW, MWh, kWh; and quotients such as /yr or /km/yr"


class UnitError(ValueError):
    """A unit that cannot be read. The reader adds the place."""

    def __init__(self, message: str, hint: str) -> None:
        super().__init__(message)
        self.hint = hint


@lru_cache(maxsize=256)
def parse_unit(text: str) -> Unit:
    """`h`, `/km/yr`, `1/рік` or `MWh/yr`, in any letter case. Empty text is the unit of plain numbers."""
    name, scale, dimension = "", 1.0, PLAIN
    for position, word in enumerate(re.split(r"\s*/\s*", text.strip())):
        if position == 0 and word in ("", "1"):
            continue
        if word.lower() == AMBIGUOUS:
            hint = "write yr or рік for a year, h or ч for an hour"
            raise UnitError("'год' is a year in Russian and an hour in Ukrainian", hint)
        unit = SPELLINGS.get(word.lower())
        if unit is None:
            raise UnitError(f"unknown unit '{word}'", UNITS_HINT)
        name += "/" * bool(position) + unit.name
        scale = scale / unit.scale if position else unit.scale
        dimension = dimension.times(unit.dimension, -1 if position else 1)
    return Unit(name, scale, dimension)
