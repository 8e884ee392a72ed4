"""Importance, uncertainty, curves and sweeps. Their options are the flags of the commands.

`jobs` is a number of processes, `executor` any of `concurrent.futures`, and `scheduler` the address of a
Dask cluster. The results do not depend on which is used.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Real
from typing import Unpack

from faulttree.analysis import curve as curves
from faulttree.analysis import importance as ranking
from faulttree.analysis import sweep as sweeping
from faulttree.analysis.evaluation import evaluation, result
from faulttree.analysis.study import Study
from faulttree.analysis.tornado import tornadoes
from faulttree.analysis.uncertainty import check_sampling, with_uncertainty
from faulttree.analysis.workers import Workers
from faulttree.diagnostics import UsageError
from faulttree.model.model import Model
from faulttree.options import Choices, options_for
from faulttree.readers.axes import Values, variations
from faulttree.results.curve import Curve
from faulttree.results.evaluation import Evaluation, Result
from faulttree.results.importance import ImportanceResult
from faulttree.results.sweep import Sweep, Tornado


def importance(model: Model, top: str | None = None, **options: Unpack[Choices]) -> ImportanceResult:
    """Birnbaum, criticality, Fussell-Vesely, RAW and RRW for q and Λ: by element, type and group."""
    study = Study(model, options_for("importance", options, "errors"))
    return ranking.importance(study, study.top(top))


def sample(
    model: Model,
    top: str | None = None,
    *,
    samples: int = 10_000,
    seed: int = 0,
    jobs: int = 1,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **options: Unpack[Choices],
) -> Result:
    """As `evaluate`, with the spread of each figure in `uncertainty`."""
    check_sampling(samples, seed)
    workers, study = Workers(jobs, executor, scheduler), Study(model, options_for("sample", options))
    alone = Evaluation(model.title, (result(study, study.top(top)),))
    return with_uncertainty(study, alone, samples, seed, workers).results[0]


def sample_all(
    model: Model,
    tops: Sequence[str] | None = None,
    *,
    samples: int = 10_000,
    seed: int = 0,
    jobs: int = 1,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **options: Unpack[Choices],
) -> Evaluation:
    """As `evaluate_all`, with the spreads of the tops and of the system's indices, from the same draws."""
    check_sampling(samples, seed)
    workers, study = Workers(jobs, executor, scheduler), Study(model, options_for("sample_all", options))
    return with_uncertainty(study, evaluation(study, tops), samples, seed, workers)


def curve(
    model: Model,
    top: str | None = None,
    *,
    times: Iterable[float] | None = None,
    points: int | None = None,
    relative_to: str | None = None,
    **options: Unpack[Choices],
) -> Curve:
    """q, Λ and reliability at `times`, in hours; or at `points` even times up to `mission_time`."""
    if times is not None and (points is not None or "mission_time" in options):
        raise UsageError("times names the times itself", hint="leave out points and mission_time")
    chosen = options_for("curve", options, "errors")
    if times is None:
        times = curves.grid(chosen.mission_time, curves.POINTS if points is None else points)
    hours = tuple(times) if isinstance(times, Iterable) else ()
    if not (hours and all(isinstance(t, Real) for t in hours)):
        raise UsageError(f"times must be a list of plain numbers of hours, not {times!r}")
    study = Study(model, replace(chosen, mission_time=float(max(hours))))
    found = curves.curve(study, study.top(top), hours)
    if relative_to is None:
        return found
    return curves.relative(found, curves.curve(study, study.top(relative_to), hours))


def sweep(
    model: Model,
    vary: Mapping[str, Values],
    tops: str | Sequence[str] | None = None,
    *,
    jobs: int = 1,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **options: Unpack[Choices],
) -> Sweep:
    """These tops, or all, at every combination, as of `{"T1.repair": "10; 20 h", "TIE": [False, True]}`."""
    workers, study = Workers(jobs, executor, scheduler), Study(model, options_for("sweep", options))
    return sweeping.sweep(study, study.tops(tops), variations(vary), workers)


def tornado(
    model: Model,
    top: str | None = None,
    *,
    vary: Mapping[str, Values] | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **options: Unpack[Choices],
) -> Tornado:
    """One top with each uncertain input alone at its mean ± σ, or with each of `vary` at its two values."""
    workers, study = (
        Workers(jobs, executor, scheduler),
        Study(model, options_for("tornado", options, "errors")),
    )
    return tornadoes(study, [study.top(top)], variations(vary or {}, points=2), workers)[0]
