"""Statements from any reader become one model, or one error that lists every mistake."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from faulttree.diagnostics import Diagnostic, ModelError
from faulttree.limits import MAX_REPORTED_ERRORS
from faulttree.model.frozen import FrozenMap
from faulttree.model.model import Model
from faulttree.model.statements import (
    Definition,
    Gate,
    House,
    Link,
    Param,
    Requirement,
    Statement,
    Title,
    Unreadable,
)
from faulttree.readers.checks import attributes, formulas, names, requirements
from faulttree.readers.checks.numbers import NumberCheck

ANY_NAME = Unreadable("")
"""Stands for a file that could not be read, and so may have defined any name."""

_TABLES = {
    Gate: "gates",
    House: "houses",
    Param: "params",
    "type": "types",
    "ccf": "groups",
    "economics": "economics",
}


def index(statements: Iterable[Statement]) -> tuple[Model, list[Diagnostic]]:
    """The statements as a model, unchecked but for names defined twice. The first title stands."""
    tables: dict[str, dict[str, Any]] = {name: {} for name in ("elements", *_TABLES.values())}
    nodes: dict[str, names.Named] = {}
    titles, links, limits, problems = [], [], [], []
    for statement in statements:
        if isinstance(statement, Definition | Gate | House | Param):
            table = _TABLES.get(
                statement.kind if isinstance(statement, Definition) else type(statement), "elements"
            )
            scope = nodes if table in ("elements", "houses", "gates") else tables[table]
            if earlier := scope.get(statement.name):
                hint = (
                    f"it is first defined at {earlier.at}"
                    if earlier.at
                    else "give one of the two another name"
                )
                problems.append(Diagnostic(f"'{statement.name}' is defined twice", statement.at, hint))
            else:
                scope[statement.name] = tables[table][statement.name] = statement
        elif isinstance(statement, Title):
            titles.append(statement.text)
        elif isinstance(statement, Link):
            links.append(statement)
        elif isinstance(statement, Requirement):
            limits.append(statement)
    economics = tables.pop("economics").get("economics")
    frozen: dict[str, Any] = {name: FrozenMap(table) for name, table in tables.items()}
    title = titles[0] if titles else ""
    return Model(
        title, links=tuple(links), requirements=tuple(limits), economics=economics, **frozen
    ), problems


def assemble(
    statements: Iterable[Statement], found: Iterable[Diagnostic] = (), files: Mapping[str, str] | None = None
) -> Model:
    """The checked model. `found` is what the readers have reported already."""
    listed = list(statements)
    model, problems = index(listed)
    unreadable = {statement.name for statement in listed if isinstance(statement, Unreadable)}
    report = list(dict.fromkeys([*found, *problems]))
    errors = 0
    for problem in _problems(model, unreadable):
        report.append(problem)
        errors += problem.severity == "error"
        if errors > MAX_REPORTED_ERRORS:
            break
    report = in_reading_order(report)
    if any(problem.severity == "error" for problem in report):
        raise refusal(report)
    return replace(model, files=FrozenMap(files or {}), warnings=tuple(report))


def refusal(problems: Sequence[Diagnostic]) -> ModelError:
    """The error that reports these. If they are too many, warnings are the first to be left out."""
    more = [Diagnostic("too many mistakes; the rest are not shown")] * (len(problems) > MAX_REPORTED_ERRORS)
    kept = sorted(problems, key=lambda problem: problem.severity != "error")[:MAX_REPORTED_ERRORS]
    return ModelError([*in_reading_order(kept), *more])


def in_reading_order(problems: Iterable[Diagnostic]) -> list[Diagnostic]:
    """File by file and line by line, each once."""
    unique = list(dict.fromkeys(problems))
    files = {file: rank for rank, file in enumerate(dict.fromkeys(p.at.file for p in unique if p.at))}
    return sorted(
        unique, key=lambda p: (files[p.at.file], p.at.line, p.at.column) if p.at else (len(files), 0, 0)
    )


def _problems(model: Model, unreadable: set[str]) -> Iterator[Diagnostic]:
    yield from names.unknown_names(model, lambda name: name in unreadable or ANY_NAME.name in unreadable)
    yield from names.cycles(model)
    yield from names.look_alikes(model)
    yield from names.hidden_mission_time(model)
    yield from formulas.problems(model)
    yield from requirements.problems(model)
    yield from NumberCheck(model).problems()
    faulty = set()
    for definition in names.definitions_of(model):
        own = list(attributes.own_problems(definition))
        yield from own
        if own and definition.kind == "type":
            faulty.add(definition.name)
        sound_type = definition.type is None or (
            definition.type in model.types and definition.type not in faulty
        )
        if not own and sound_type and model.elements.get(definition.name) is definition:
            yield from attributes.combination_problems(definition, model)
