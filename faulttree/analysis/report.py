"""`report`: all the analyses of one study, gathered."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeVar

from faulttree.analysis.check import check
from faulttree.analysis.curve import curve
from faulttree.analysis.cut_sets import cut_sets
from faulttree.analysis.importance import importance
from faulttree.analysis.inputs import element_data, stated_data
from faulttree.analysis.structure import load_figures, structure
from faulttree.analysis.study import Study
from faulttree.diagnostics import FaultTreeError
from faulttree.model.frozen import FrozenMap
from faulttree.quantification.data import Source, mean
from faulttree.results.evaluation import Evaluation
from faulttree.results.report import Remark, Report
from faulttree.values.calculator import Calculator
from faulttree.values.dual import Input

LISTED = 20
"""How many terms, inputs and elements are listed for each top, unless another number is asked for."""

T = TypeVar("T")


def gather(study: Study, evaluation: Evaluation, limit: int, settings: Mapping[str, str]) -> Report:
    """The figures must be there. Any other part that cannot be had is left out, with a warning."""
    checked = check(study)
    remarks = [Remark(d.at or "", "; ".join(filter(None, (d.message, d.hint)))) for d in checked.warnings]
    remarks += [Remark(r.top, text) for r in evaluation.results for text in r.warnings]
    remarks += [Remark("system", text) for text in (evaluation.system.warnings if evaluation.system else ())]

    def attempt(what: str, about: str, work: Callable[[], T]) -> T | None:
        try:
            return work()
        except FaultTreeError as error:
            remarks.append(Remark(about, f"the report has no {what}: {error.diagnostics[0].message}"))
            return None

    def by_top(what: str, work: Callable[[Study, str], T], tops: Iterable[str]) -> Mapping[str, T]:
        found = {top: attempt(what, top, partial(work, study, top)) for top in tops}
        return FrozenMap({top: part for top, part in found.items() if part is not None})

    solved = [r for r in evaluation.results if not r.bounds]
    ranked = by_top("importance", importance, (r.top for r in solved))
    sets = by_top("cut sets", partial(cut_sets, limit=limit), (r.top for r in solved if r.method == "exact"))
    earlier = study.data_at(_at_mean, study.mission_time / 3)
    curves = by_top("curve", curve, (r.top for r in solved if _ages(study, r.top, earlier)))
    remarks += [Remark(p.top, text) for p in ranked.values() for text in p.warnings]
    remarks += [Remark(c.top, text) for c in curves.values() for text in c.warnings]
    trees = attempt("trees", "", lambda: structure(study, [r.top for r in evaluation.results]))
    told = {f"{remark.about}: {remark.text}" for remark in remarks}
    remarks += [Remark("diagrams", text) for text in (trees.warnings if trees else ()) if text not in told]
    located = {d.message for d in checked.warnings if d.hint}
    remarks = [remark for remark in remarks if remark.text not in located]
    calculator = Calculator(study.model, study.mission_time)
    return Report(
        model=study.model,
        options=replace(study.options, progress=None),
        settings=FrozenMap(settings),
        evaluation=evaluation,
        limit=limit,
        cut_sets=sets,
        importance=ranked,
        curves=curves,
        verdicts=checked.requirements,
        structure=trees,
        loads=load_figures(study) if study.model.loads else None,
        elements=tuple(element_data(calculator)),
        data=tuple(stated_data(calculator)),
        warnings=tuple(dict.fromkeys(remarks)),
    )


def _at_mean(uncertain: Input) -> float:
    return uncertain.mean


def _ages(study: Study, top: str, earlier: Source) -> bool:
    """Whether the data of any element below the top depend on the mission time."""
    trees = study.trees
    return any(
        "law" in trees.attributes(study.data.element(name))
        or any(
            abs(mean(now) - then) > 1e-9 * abs(then)
            for now, then in zip(study.data(name), earlier(name), strict=True)
            if now is not None
        )
        for name in study.solution(top).support
    )
