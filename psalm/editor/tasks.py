"""What a child of the editor does. Each task comes as a line of JSON, and so do its progress and its result."""

import _thread
import gc
import json
import os
import queue
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import psalm
from psalm.drawing.motion import motion_of, quick_motion
from psalm.drawing.scene import Scene
from psalm.drawing.subject import Subject
from psalm.editing.draft import Draft
from psalm.editing.merging import carried_over, with_answer
from psalm.editing.reading import Reading
from psalm.editor.children import Data, end_family
from psalm.editor.picture import fault_data, picture_of
from psalm.errors import NoAnswerError, PsalmError, SpecError, listed
from psalm.kinematics import notice
from psalm.kinematics.grashof import four_bar_type
from psalm.output.analysis import measures_table
from psalm.output.data import plain
from psalm.output.synthesis import figures
from psalm.page.data import findings_data, marks_data, studies_data, table_data, travel_data
from psalm.page.report import page, report_data
from psalm.spec.model import Spec
from psalm.synthesis.verifier.result import Progress, Result

_KEPT = 4
_SIZES = {4: "Four-bar", 6: "Six-bar", 8: "Eight-bar", 10: "Ten-bar"}
_HURRIED = threading.Event()

Tell = Callable[[Data], None]


def _loaded(draft: Draft) -> Spec:
    return psalm.loads(draft.text, draft.document.name, folder=draft.document.folder)


@cache
def _give_way() -> None:
    """The drawing comes first, on a machine with few cores."""
    with suppress(AttributeError, OSError):
        os.nice(5)


def assess(draft: Draft, tell: Tell, motion: str | None, whole: bool) -> Data:
    """How the design stands with what is asked. The studies are slow, and wait for `whole`."""
    _give_way()
    reading = Reading.of(draft)
    if reading.design is None or reading.is_sample:
        return {}
    try:
        design = reading.design.during(motion if motion in reading.design.spec.motions else None)
        subject, travel = Subject(design), motion_of(design, 181) if whole else quick_motion(design, 181)
        if whole:
            psalm.check(reading.design.spec)
        result, found = subject.result, findings_data(subject, travel)
        found["warnings"] = result.warnings if result else []
        if whole:
            found |= {"studies": studies_data(subject, travel), "measuresTable": table_data(measures_table(design))}
            found["marks"] = marks_data(Scene(subject, travel))
        return found | {"travel": travel_data(travel)}
    except SpecError as fault:
        return {"faults": [fault_data(fault, draft.document.name)]}
    except NoAnswerError:
        return {}  # the picture says that it assembles nowhere


def synthesize(draft: Draft, tell: Tell, local: bool, step: float | None, seed: int) -> Data:
    spec = _loaded(draft)
    is_trade_off = spec.synthesis and len(spec.synthesis.minimize + spec.synthesis.maximize) > 1
    keep = 1 if local or is_trade_off else _KEPT
    result = psalm.synthesize(spec, seed, local=local, keep=keep, round_to=step, progress=_counting(tell))
    return _answers(draft, [("", one) for one in (result, *result.alternatives)], is_own=True)


def four_bars(draft: Draft, tell: Tell, seed: int) -> Data:
    found = psalm.design_four_bar(_loaded(draft), seed, progress=_counting(tell))
    return _answers(draft, [("", one.result) for one in found.linkages]) | {"notes": found.notes}


def search(draft: Draft, tell: Tell, links: int, seconds: float | None, seed: int) -> Data:
    def progress(text: str, done: int, count: int) -> None:
        tell({"text": text, "share": done / (count or 1)})

    found = psalm.search(_loaded(draft), seed, links=links, seconds=seconds, progress=progress, hurry=_HURRIED.is_set)
    notes = [one for one in found.warnings if "since the spec has no measure" not in one]  # each answer keeps what fits
    return _answers(draft, [(one.name, one.result) for one in found.answers]) | {"notes": notes}


def _counting(tell: Tell) -> Callable[[Progress], None]:
    def progress(so_far: Progress) -> None:
        tell({"text": f"{so_far.starts:,} starts, best objective {so_far.objective:.4g}"})
        if _HURRIED.is_set():
            _HURRIED.clear()
            _thread.interrupt_main()  # as Ctrl-C does, which keeps the best so far

    return progress


def _answers(draft: Draft, results: list[tuple[str, Result]], is_own: bool = False) -> Data:
    answers = []
    for name, result in results:
        design, links = result.design, len(result.design.linkage.links)
        taken, gone = (draft.with_text(result.spec.text), []) if is_own else with_answer(draft, result.spec.text)
        kind = four_bar_type(design) if design.plan.loops == 1 else None
        warnings = [one for one in result.warnings if "designs asked for" not in one]
        warnings += [one.breach for one in result.constraints if not one.met]
        warnings += [f"{listed(gone)} cannot go with this linkage, and would be left out"] * bool(gone)
        if kept := carried_over(draft, taken, result.spec.text):
            warnings.append(f"check your {listed(kept)}: those names now mean other joints and links")
        answers.append(
            {
                "name": ", ".join(filter(None, (name or _SIZES.get(links, f"{links} links"), kind))),
                "text": taken.text,
                "figures": list(figures(result).items()),
                "warnings": warnings,
                "assembly": picture_of(Reading.of(taken), is_new=True, is_lean=True).get("assembly"),
            }
        )
    return {"answers": answers}


def report(draft: Draft, tell: Tell) -> Data:
    return {"page": page(report_data(_loaded(draft)))}


def build(draft: Draft, tell: Tell, folder: str) -> Data:
    try:
        made = psalm.build(_loaded(draft), folder)
    except NoAnswerError as failure:
        if not failure.details.get("files"):
            raise
        return {"failure": str(failure).rpartition("\n")[0], "files": failure.details["files"]}
    return {"warnings": made.warnings, "files": list(map(str, made.files))}


_TASKS: dict[str, Callable[..., Data]] = {
    task.__name__: task for task in (assess, synthesize, four_bars, search, report, build)
}


def serve() -> None:
    """It ends with the server, since its standard input then closes."""
    gc.set_threshold(200_000)
    # Nothing else may write to the pipe, nor any worker read from the other.
    out, asked = os.fdopen(os.dup(1), "w", encoding="ascii"), os.fdopen(os.dup(0), encoding="ascii")
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    waiting: queue.SimpleQueue[Data] = queue.SimpleQueue()

    def say(**message: Any) -> None:
        print(json.dumps(plain(message), allow_nan=False), file=out, flush=True)

    def listen() -> None:
        for message in map(json.loads, asked):
            _HURRIED.set() if message["task"] == "hurry" else waiting.put(message)
        end_family(os.getpid())

    threading.Thread(target=listen, daemon=True).start()
    while True:
        message = waiting.get()
        given = message["given"]
        try:
            draft = Draft.of(given.pop("text"), given.pop("name"), Path(given.pop("beside")))
            with notice.on_compiling(
                lambda _: say(progress={"text": "Compiling the solver, once: up to half a minute"})
            ):
                say(result=_TASKS[message["task"]](draft, lambda data: say(progress=data), **given))
        except PsalmError as error:
            say(error=str(error))
        except KeyboardInterrupt:
            say(error="it was ended before it had a design.")
        except Exception as error:  # noqa: BLE001 (the page must hear of it)
            traceback.print_exc()
            say(error=f"this failed through a fault in PSALM: {error!r}. The terminal has the details.")
