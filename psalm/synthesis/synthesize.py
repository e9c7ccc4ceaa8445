"""Find the dimensions that best meet a spec's goals."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

from psalm.errors import PsalmError, check_positive, listed, suggest
from psalm.spec.goals import METHODS, TRADE_OFF_DESIGNS
from psalm.spec.model import Spec
from psalm.synthesis.asked.steps import Steps
from psalm.synthesis.asked.validation import check_weighable
from psalm.synthesis.optimizer.aims import Aim
from psalm.synthesis.optimizer.conflicts import feasible_design
from psalm.synthesis.optimizer.engine import core_count
from psalm.synthesis.optimizer.finishing import finished
from psalm.synthesis.optimizer.guesses import REACH
from psalm.synthesis.optimizer.problem import Problem
from psalm.synthesis.optimizer.runner import Options, Runner
from psalm.synthesis.optimizer.scaling import aims_of
from psalm.synthesis.optimizer.selection import Blocked, Choice
from psalm.synthesis.optimizer.trade_off import front, trade_off
from psalm.synthesis.verifier.result import Progress, Result
from psalm.synthesis.verifier.working import afresh

MOST_KEPT = 50
_WIDE_MISS = 0.2
"""An objective above this share of the targets' spread is hardly better than standing still."""


def synthesize(
    spec: Spec,
    seed: int = 0,
    *,
    method: str = "global",
    local: bool = False,
    reach: float = REACH,
    keep: int = 1,
    round_to: float | None = None,
    round_angles_to: float | None = None,
    seconds: float | None = None,
    cores: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best verified design. Raises NoAnswerError, naming what blocks it, if no design is feasible.

    `method` is global, simplex or hooke-jeeves. `local` refines the spec's values, moving none by more than `reach`
    of the linkage's size. `keep` asks for that many clearly different designs, of which the rest are the result's
    `alternatives`. `round_to` makes each free dimension a multiple of that step, and `round_angles_to` sets another
    step for angles. `seconds` caps the search. Unless the cap is reached, a seed gives the same result on any
    number of `cores`. Ctrl-C ends the search and returns the best design so far.

    With two objectives the result and its `alternatives` are their trade-off, of `keep` designs or by default 7.
    """
    if spec.synthesis is None:
        raise spec.error(
            (),
            "this spec has no 'synthesis' section",
            "For its poses, run 'psalm fourbar'."
            if spec.four_bar
            else "Add one with goals or requirements: 'psalm example' lists some to copy.",
        )
    _check_options(
        method,
        seed,
        keep,
        reach=reach,
        round_to=round_to,
        round_angles_to=round_angles_to,
        seconds=seconds,
        cores=cores,
    )
    if spec.drive.speed == 0 and spec.synthesis.has_rates:
        raise spec.error(("input", "rpm"), "velocity targets need the input to move", "Give a speed other than 0.")
    check_weighable(spec)
    problem = Problem(afresh(spec), spec.synthesis)
    steps = Steps(round_to, round_angles_to or round_to) if round_to else None
    with ThreadPoolExecutor(cores or core_count()) as threads:
        runner = Runner(problem, threads, Options(seed, method, reach if local else None, steps, seconds, progress))
        aims = aims_of(problem, threads)
        if len(aims) == 1:
            engine = runner.engine(aims[0])
            results = finished([(engine, choice) for choice in _best(runner, aims[0], keep, 1.0)], runner.given, steps)
        else:
            picks = trade_off(
                runner, aims, _best(runner, aims[0], 1, 1 / 3)[0], keep if keep > 1 else TRADE_OFF_DESIGNS
            )
            results = finished([(runner.engine(aim), choice) for aim, choice in picks], [], steps)
            results = front(results, lambda result: result)
    advice = list(_advice(problem, results, keep))
    best, *others = (replace(result, search=runner.record) for result in results)
    return replace(best, alternatives=others, warnings=best.warnings + advice)


def _best(runner: Runner, aim: Aim, keep: int, share: float) -> list[Choice]:
    """If the requirements block the search, it starts again from any design that meets them."""
    try:
        return runner.best(aim, keep, share=share)
    except Blocked as blocked:
        if runner.problem.spacing and runner.stopped != "interrupted":
            # No straight links will stack, but bent ones may.
            with suppress(Blocked):
                return runner.best(replace(aim, is_spaced=False), keep, share=share / 2)
        if not (aim.requirements and blocked.nearest) or runner.stopped == "interrupted":
            raise
        known = feasible_design(runner, aim, blocked)
    return runner.best(aim, keep, known=[known], share=share)


def _advice(problem: Problem, results: list[Result], keep: int) -> Iterator[str]:
    goals, best = problem.synthesis.goals, results[0]
    if len(best.objectives) > 1 and len(results) == 1:
        yield "one design is the best found for both objectives, so there is no trade-off"
    elif len(results) < keep:
        yield f"only {len(results)} of the {keep} designs asked for could be found"
    if not problem.spec.dimensions.free:
        yield "no dimension is free, so none was changed. Give some a min and a max, or add --free 20%"
    elif goals and not best.objectives and best.objective > _WIDE_MISS * problem.spread:
        held = [
            f"{quantity}_offset"
            for quantity in ("input", "angle")
            for goal in goals
            if not getattr(goal, f"{quantity}_offset") and getattr(goal.targets[0], quantity) is not None
        ]
        if held:
            names = listed(list(dict.fromkeys(held)))
            yield f"the targets are missed widely. If their angles may count from anywhere, free the goal's {names}"


def _check_options(method: str, seed: int, keep: int, **positive: float | None) -> None:
    if method not in METHODS:
        raise PsalmError(f"there is no method '{method}'. {suggest(method, METHODS)}")
    if seed < 0:
        raise PsalmError("the seed cannot be negative.")
    if not 1 <= keep <= MOST_KEPT:
        raise PsalmError(f"keep must be from 1 to {MOST_KEPT}.")
    check_positive(**positive)
    if positive["round_angles_to"] and not positive["round_to"]:
        raise PsalmError("a step for angles needs a step for lengths too.")
