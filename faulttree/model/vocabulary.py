"""Which attributes each statement takes, and what each attribute holds."""

from __future__ import annotations

from typing import Literal, NamedTuple

from faulttree.model.units import LENGTH, PLAIN, POWER, RATE, RATE_PER_LENGTH, TIME, Dimension

Range = Literal["any", "non-negative", "positive", "probability", "one or more", "count", "positive count"]


class Spec(NamedTuple):
    """What an attribute holds.

    `form` is one value; `values`, one or a series; a quoted `text`; the `name` of an element;
    a `word` out of `words`; or a `flag` that stands alone.
    """

    dimensions: tuple[Dimension, ...] = (PLAIN,)
    range: Range = "non-negative"
    example: str = ""
    form: Literal["value", "values", "text", "name", "word", "flag"] = "value"
    words: tuple[str, ...] = ()


LAWS = {
    "exponential": ("rate",),
    "weibull": ("scale", "shape"),
    "normal": ("mean", "deviation"),
    "gamma": ("shape", "scale"),
    "lognormal": ("median", "shape"),
    "uniform": ("earliest", "latest"),
    "tested": ("rate", "interval"),
}
"""The attributes that each lifetime law needs."""
LAW_OPTIONS = {"weibull": ("shift",), "tested": ("first_test",)}
_LAW_ATTRIBUTES = tuple(
    dict.fromkeys(
        a for table in (LAWS, LAW_OPTIONS) for names in table.values() for a in names if a != "rate"
    )
)

_RATE = Spec((RATE, RATE_PER_LENGTH), example="0.03 /yr")
_TIME = Spec((TIME,), example="8 h")
_AGE = Spec((TIME,), example="10 yr")
_SPAN = Spec((TIME,), "positive", "10 yr")
_PROBABILITY = Spec(range="probability", example="0.01")
_FACTORS = Spec(range="probability", example="(0.9; 0.1)", form="values")
_FLAG = Spec(form="flag")

_FAILURE = {
    "rate": _RATE,
    "repair": _TIME,
    "planned_rate": _RATE,
    "planned_time": _TIME,
    "length": Spec((LENGTH,), example="0.4 km"),
    "count": Spec(range="count", example="3"),
    "probability": _PROBABILITY,
    "law": Spec(form="word", words=tuple(LAWS), example="weibull"),
    "scale": _SPAN,
    "shape": Spec(range="positive", example="2"),
    "shift": _AGE,
    "mean": _AGE,
    "deviation": _SPAN,
    "median": _SPAN,
    "earliest": _AGE,
    "latest": _SPAN,
    "interval": Spec((TIME,), "positive", "720 h"),
    "first_test": Spec((TIME,), example="360 h"),
}
_SOURCE = {"source": Spec(form="text", example='"Plant records, 2010 to 2025"')}
_EVENT = _FAILURE | _SOURCE
_DEMAND = {
    "probability": _PROBABILITY,
    "operations": Spec(range="one or more", example="200"),
    "restore": _TIME,
}
_STATE = {"probability": _PROBABILITY, "duration": Spec((TIME,), "positive", "6 h")}
_GROUP = {"beta": _PROBABILITY, "mgl": _FACTORS, "alpha": _FACTORS, "phi": _FACTORS}


PER_POWER = Dimension(power=-1)
_PART = _EVENT | {
    "switching": _TIME,
    "planned_with": Spec(form="name", example="L1"),
    "coincidence": Spec(range="probability", example="0.6"),
}
_CONDUCTOR = _PART | {"transient_factor": Spec(range="one or more", example="1.6"), "reclose": _TIME}
_DEVICE = _PART | {
    "open": _FLAG,
    "auto": _FLAG,
    "stuck": _PROBABILITY,
    "restore": _TIME,
    "takes_load": Spec(range="probability", example="0.6"),
    "transfer_time": Spec((TIME,), example="2 s"),
}
_UNITS = Spec(range="positive count", example="2")
_LOAD = _PART | {
    "power": Spec((POWER,), example="4 MW"),
    "customers": Spec(range="count", example="200"),
    "sensitive": _FLAG,
    "ride_through": Spec((TIME,), example="15 min"),
    "restart": _TIME,
    "cost_per_event": Spec(example="11000"),
    "cost_per_time": Spec((RATE,), example="8000 /h"),
    "cost_per_power": Spec((PER_POWER,), example="2 /kW"),
    "cost_per_energy": Spec((Dimension(time=-1, power=-1),), example="5 /kWh"),
    "cost_durations": Spec((TIME,), example="(1 min; 1 h; 2 h)", form="values"),
    "cost_table": Spec((PLAIN, PER_POWER), example="(11000; 18700; 26800)", form="values"),
}
PARTS = {
    "source": _PART | {"units": _UNITS, "needed": _UNITS},
    "load": _LOAD,
    "bus": _CONDUCTOR,
    "branch": _CONDUCTOR,
    "block": _PART,
    "breaker": _DEVICE,
    "fuse": _DEVICE,
    "switch": _DEVICE,
}
_ECONOMICS = {
    "capital": Spec(example="250000"),
    "capital_charge": Spec((RATE,), example="0.12 /yr"),
    "running_cost": Spec((RATE,), example="9000 /yr"),
    "planned_weight": Spec(example="0.33"),
}

ELEMENTS = {
    "event": _EVENT,
    "undeveloped": _EVENT,
    "demand": _DEMAND | _SOURCE,
    "state": _STATE | _SOURCE,
} | PARTS
KINDS = ELEMENTS | {
    "type": {name: spec for specs in ELEMENTS.values() for name, spec in specs.items()},
    "ccf": _GROUP | _SOURCE,
    "economics": _ECONOMICS | _SOURCE,
}

_BY_RATE = ("rate", "repair", "planned_rate", "planned_time", "length", "count")
RIVALS = {
    "probability": ("operations", "law", *_BY_RATE, *_LAW_ATTRIBUTES),
    **dict.fromkeys(("operations", "rate", "law"), ("probability",)),
}
"""For each attribute, those that may not stand beside it."""

MEASURES = {
    "frequency": Spec((RATE,), example="0.05 /yr"),
    "unavailability": Spec(range="probability", example="1e-5"),
    "duration": _TIME,
    "pessimistic_frequency": Spec((RATE,), example="0.05 /yr"),
    "pessimistic_unavailability": Spec(range="probability", example="1e-5"),
    "order": Spec(range="count", example="2"),
}
"""What `require` can limit, for one top."""
MEASURE_SYMBOLS = {"λ": "frequency", "q": "unavailability"}
SYSTEM_MEASURES = {
    "saifi": Spec((RATE,), example="0.3 /yr"),
    "saidi": Spec((PLAIN,), example="4 h/yr"),
    "caidi": _TIME,
    "asai": Spec(range="probability", example="0.9995"),
    "ens": Spec((POWER,), example="40 MWh/yr"),
}
