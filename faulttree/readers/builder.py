"""A model built in Python, statement by statement."""

from __future__ import annotations

from itertools import pairwise

from faulttree.diagnostics import ModelError
from faulttree.model.formulas import Connective, Formula, Ref
from faulttree.model.model import Model
from faulttree.model.statements import Definition, Gate, House, Link, Param, Requirement, Statement, Title
from faulttree.model.values import Name
from faulttree.model.vocabulary import PARTS
from faulttree.readers.assembly import assemble
from faulttree.readers.overrides import Setting, as_attribute, as_value
from faulttree.suggestions import suggest


def down(element: Ref | str) -> Ref:
    """The element, or each event below the gate, is already in forced outage."""
    return Ref(_ref(element).name, "down")


def planned(element: Ref | str) -> Ref:
    """The element, or each event below the gate, is in planned outage."""
    return Ref(_ref(element).name, "planned")


def atleast(k: int, *operands: Formula | str) -> Formula:
    """True when k or more of the operands are. Text is a name."""
    return Connective("atleast", tuple(Ref(x) if isinstance(x, str) else x for x in operands), k)


def _ref(element: Ref | str) -> Ref:
    return Ref(element) if isinstance(element, str) else element


class ModelBuilder:
    """One method for each statement of the language; `build` checks them as it would a file.

    A method that defines a name returns a reference to it, and references combine with `&`, `|`, `^`
    and `~`. A value is a `Number`, a plain float, or text such as `"0.03 ± 0.01 /yr"`.
    """

    def __init__(self, title: str = "") -> None:
        self._statements: list[Statement] = [Title(title)] if title else []

    def add(self, item: Model | Statement) -> None:
        """All of another model, as `include` would; or a type that `faulttree.elements` has made."""
        self._statements += item.statements() if isinstance(item, Model) else [item]

    def param(self, name: str, value: Setting, label: str = "") -> Name:
        self._statements.append(Param(name, as_value(value, f"param {name}"), label))
        return Name(name)

    def type(self, name: str, label: str = "", **attributes: Setting) -> str:
        return self._define("type", name, label, None, attributes).name

    def event(self, name: str, label: str = "", *, type: str | None = None, **attributes: Setting) -> Ref:
        return self._define("event", name, label, type, attributes)

    def demand(self, name: str, label: str = "", *, type: str | None = None, **attributes: Setting) -> Ref:
        return self._define("demand", name, label, type, attributes)

    def state(self, name: str, label: str = "", *, type: str | None = None, **attributes: Setting) -> Ref:
        return self._define("state", name, label, type, attributes)

    def undeveloped(
        self, name: str, label: str = "", *, type: str | None = None, **attributes: Setting
    ) -> Ref:
        return self._define("undeveloped", name, label, type, attributes)

    def part(
        self, kind: str, name: str, label: str = "", *, type: str | None = None, **attributes: Setting
    ) -> Ref:
        """A part of a scheme: `part("breaker", "QR", open=True, auto=True, stuck=0.02)`."""
        if kind not in PARTS:
            raise ModelError(f"unknown kind of part '{kind}'", hint=suggest(kind, PARTS, "kinds"))
        return self._define(kind, name, label, type, attributes)

    def connect(self, *chain: Ref | str, one_way: bool = False) -> None:
        self._statements += [Link(_ref(start), _ref(end), one_way) for start, end in pairwise(chain)]

    def house(self, name: str, value: bool, label: str = "") -> Ref:
        self._statements.append(House(name, value, label))
        return Ref(name)

    def gate(self, name: str, formula: Formula | str, label: str = "") -> Ref:
        return self._gate(name, formula, label, top=False)

    def top(self, name: str, formula: Formula | str, label: str = "") -> Ref:
        return self._gate(name, formula, label, top=True)

    def ccf(self, name: str, members: list[Ref | str], label: str = "", **attributes: Setting) -> None:
        self._define("ccf", name, label, None, attributes, tuple(map(_ref, members)))

    def economics(self, **attributes: Setting) -> None:
        self._define("economics", "economics", "", None, attributes)

    def require(
        self, measure: str, top: Ref | str | None, comparison: str, limit: Setting, label: str = ""
    ) -> None:
        """`require("frequency", "SEC_A", "<", "0.05 /yr")`; an index of the whole system has no top."""
        if comparison not in ("<", "<=", ">", ">="):
            raise ModelError(f"unknown comparison '{comparison}'", hint="write <, <=, > or >=")
        subject = None if top is None else _ref(top)
        self._statements.append(Requirement(measure, subject, comparison, as_value(limit, "require"), label))

    def build(self) -> Model:
        return assemble(self._statements)

    def _gate(self, name: str, formula: Formula | str, label: str, top: bool) -> Ref:
        if isinstance(formula, str):
            from faulttree.readers.ft.parser import parse_formula

            formula = parse_formula(formula, f"gate {name}")
        self._statements.append(Gate(name, formula, label, top))
        return Ref(name)

    def _define(
        self,
        kind: str,
        name: str,
        label: str,
        shared: str | None,
        settings: dict[str, Setting],
        members: tuple[Ref, ...] = (),
    ) -> Ref:
        attributes = (as_attribute(kind, key, setting, f"{name}.{key}") for key, setting in settings.items())
        self._statements.append(
            Definition(kind, name, tuple(a for a in attributes if a), label, shared, members)
        )
        return Ref(name)
