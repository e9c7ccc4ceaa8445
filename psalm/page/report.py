"""Put the page together: its HTML, styles, scripts and data in one file that needs nothing else."""

import json
from collections.abc import Sequence
from pathlib import Path

from psalm.drawing.motion import motion_of
from psalm.drawing.subject import Showable, Subject, subjects_of, trade_off
from psalm.errors import NoAnswerError, PsalmError
from psalm.page.data import Data, design_data
from psalm.page.modules import asset, import_map
from psalm.spec.files import file_kind, write_text
from psalm.spec.model import Spec
from psalm.topology.kinds import linkage_name

_STYLES = ("theme.css", "drawing.css", "page.css")


def report(shown: Showable | Sequence[Showable], path: str | Path, *, names: Sequence[str] | None = None) -> list[str]:
    """Write a page that animates a spec or a result, and return its warnings about the motion.

    Several, or a result with alternatives, are compared, and `names` labels them. One alone is shown in each of its
    named motions, unless it is in one of those.
    """
    file_kind(Path(path), [".html"])
    data, warnings = _reported(shown, names)
    write_text(Path(path), page(data))
    return warnings


def report_data(shown: Showable | Sequence[Showable], names: Sequence[str] | None = None) -> Data:
    return _reported(shown, names)[0]


def _reported(shown: Showable | Sequence[Showable], names: Sequence[str] | None) -> tuple[Data, list[str]]:
    given = list(shown) if isinstance(shown, Sequence) else [shown]
    subjects = [subject for one in given for subject in subjects_of(one)]
    files = [Path(one.design.spec.document.name).name for one in subjects]
    from_files = len(given) == len(subjects) > 1 and (
        len(set(files)) > 1 or all(isinstance(one, Spec) for one in given)
    )
    if names is None:
        names = _linkage_names(subjects) or (files if from_files else [""] * len(subjects))
    if not subjects or len(names) != len(subjects):
        raise PsalmError(
            f"a report needs one or more designs and a name for each, not {len(subjects)} and {len(names)}."
        )
    steps = 361 if len(subjects) < 3 else 181 if len(subjects) < 6 else 91
    motions = [motion_of(subject.design, steps) for subject in subjects]
    designs = list(map(design_data, subjects, names, motions))
    for design, file in zip(designs, files, strict=True):
        design["file"] = file if len(set(files)) > 1 and file != design["name"] else None
    warnings = [line for one, motion in zip(subjects, motions, strict=True) for line in (*one.notes, *motion.warnings)]
    first = subjects[0]
    others = list(first.design.spec.motions) * (len(subjects) == 1 and not first.design.spec.motion)
    for name in others:
        try:
            motion = motion_of(first.design.during(name), steps)
        except NoAnswerError:
            warnings.append(f"the motion {name} assembles nowhere, so the page leaves it out")
            designs[0]["warnings"].append(warnings[-1])
        else:
            designs[0]["name"] = "default"
            designs.append(design_data(first.during(name), name, motion))
            warnings += [f"in the motion {name}, {warning}" for warning in motion.warnings]
    return {"designs": designs, "tradeOff": bool(trade_off(subjects)), "ofMotions": bool(others)}, warnings


def _linkage_names(subjects: list[Subject]) -> list[str]:
    """If each design's linkage has a name, and they are not all the same."""
    names = [linkage_name(one.design.linkage) or "" for one in subjects]
    return names if all(names) and len(set(names)) > 1 else []


def page(data: Data) -> str:
    # With every < escaped, no name can end the script element that holds the data.
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    before, after = asset("page.html").split("/* data */")
    before = before.replace("/* styles */", "\n".join(map(asset, _STYLES)))
    return before.replace("/* modules */", json.dumps(import_map("main.js"))) + text + after
