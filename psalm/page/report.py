"""Put the page together: its HTML, styles, scripts and data in one file that needs nothing else."""

import json
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from psalm.drawing.subject import Showable, subjects_of, trade_off
from psalm.errors import PsalmError
from psalm.page.data import Data, design_data
from psalm.spec.files import file_kind, write_text
from psalm.spec.model import Spec

_SCRIPTS = ("dom.js", "stage.js", "charts.js", "measures.js", "player.js", "main.js")


def report(shown: Showable | Sequence[Showable], path: str | Path, *, names: Sequence[str] | None = None) -> None:
    """Write a page that animates a spec or a result. Several, or a result with alternatives, are compared.

    `names` labels the designs in the comparison.
    """
    file_kind(Path(path), [".html"])
    write_text(Path(path), page(report_data(shown, names)))


def report_data(shown: Showable | Sequence[Showable], names: Sequence[str] | None = None) -> Data:
    given = list(shown) if isinstance(shown, Sequence) else [shown]
    subjects = [subject for one in given for subject in subjects_of(one)]
    if names is None:
        from_files = len(subjects) == len(given) > 1 and all(isinstance(one, Spec) for one in given)
        names = [Path(one.design.spec.document.name).name if from_files else "" for one in subjects]
    if not subjects or len(names) != len(subjects):
        raise PsalmError(
            f"a report needs one or more designs and a name for each, not {len(subjects)} and {len(names)}."
        )
    steps = 361 if len(subjects) < 3 else 181 if len(subjects) < 6 else 91
    designs = [design_data(subject, name, steps) for subject, name in zip(subjects, names, strict=True)]
    return {"designs": designs, "tradeOff": bool(trade_off(subjects))}


def page(data: Data) -> str:
    def asset(name: str) -> str:
        return files(__package__).joinpath(name).read_text(encoding="utf-8")

    # With every < escaped, no name can end the script element that holds the data.
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    html = asset("page.html").replace("/* styles */", asset("page.css"))
    return html.replace("/* scripts */", "\n".join(map(asset, _SCRIPTS))).replace("/* data */", text)
