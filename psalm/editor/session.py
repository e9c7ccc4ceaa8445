"""The requests that the page may make. The page holds the text and its history, so most of them only compute."""

import threading
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from psalm.editing.merging import merged_lines
from psalm.editing.reading import Reading, Refusal, stamp
from psalm.editor.children import Children, Data, Job
from psalm.editor.file import ChangedOutside, SpecFile, example_text
from psalm.editor.gestures import Number, apply
from psalm.editor.outline import outline_of
from psalm.editor.picture import fault_data, picture_of
from psalm.editor.tracing import lines_of
from psalm.errors import PsalmError, SpecError
from psalm.spec.document import Document
from psalm.spec.files import MOST_BYTES, read_text
from psalm.spec.gallery import examples

Text = Annotated[str, Field(max_length=MOST_BYTES)]
Positive = Annotated[Number, Field(gt=0)]


class Session:
    """Every public method is a request."""

    def __init__(self, file: SpecFile) -> None:
        self.file, self.report_page = file, ""
        self.children, self.parts = Children(), dict[str, Path]()  # the files of the last build, by their addresses
        self._computing, self._saving = threading.Lock(), threading.Lock()
        self._shown: Document | None = None

    def _given(self, text: str, **options: Any) -> Data:
        return {"text": text, "name": self.file.path.name, "beside": str(self.file.path.parent)} | options

    def _file(self) -> Data:
        return {"name": self.file.path.name, "named": self.file.named, "key": self.file.key}

    def read(self) -> Data:
        with self._saving:
            return self.file.read()._asdict() | self._file()

    def poll(self) -> Data:
        """`stamp` changes with the tables and drawings that the spec names."""
        found: Data = {
            "stamp": stamp(self._shown) if self._shown else "",
            "job": self.children.job.status() if self.children.job else None,
        }
        with self._saving, suppress(SpecError):  # it may be halfway through a save of another program
            found["version"] = self.file.version
        return found

    def save(self, text: Text, version: str, name: str | None = None) -> Data:
        with self._saving:
            try:
                notes, saved = self.file.save(text, version, name)
            except ChangedOutside:
                return {"conflict": True}
            return {"version": saved, "notes": notes} | self._file()

    def save_copy(self, text: Text) -> Data:
        with self._saving:
            return {"name": self.file.save_copy(text)}

    def merge(self, base: Text, mine: Text, theirs: Text) -> Data:
        return {"text": merged_lines(base, mine, theirs)}

    def examples(self) -> Data:
        titles = {name: self.file.draft(read_text(path)).data("name") for name, path in examples().items()}
        return {"examples": [{"name": name, "title": title or name} for name, title in titles.items()]}

    def example(self, name: str) -> Data:
        return {"text": example_text(name)}

    def show(
        self,
        text: Text,
        edit: dict[str, Any] | None = None,
        at: Number | None = None,
        motion: str | None = None,
        unit: Positive | None = None,
        output: str | None = None,
        new: bool = False,
        lean: bool = False,
        measures: bool = False,
    ) -> Data:
        """The text after any edit, and all that the page shows of it. Text that is no YAML has no view."""
        with self._computing:
            try:
                reading = Reading.of(self.file.draft(text))
                if not isinstance(reading.draft.data(), dict):
                    raise reading.faults[0]
            except SpecError as fault:
                if edit:
                    raise Refusal("the YAML cannot be read. Mend it, or undo.") from None
                return {"text": text, "unread": fault_data(fault, self.file.path.name)}
            made: Data = {}
            if edit:
                change = apply(reading, at, motion, **edit)
                reading, at, made = Reading.of(change.draft), change.at, {"notes": change.notes, "made": change.made}
                text = change.draft.text
            self._shown, outline = reading.draft.document, outline_of(reading)
            picture = picture_of(reading, at, motion, unit, output, is_new=new, is_lean=lean, with_measures=measures)
            faults = outline["faults"] + picture.pop("faults", [])
            view = outline | picture | {"faults": faults, "stamp": stamp(self._shown)}
            return {"text": text, "view": view} | made

    def assess(self, text: Text, motion: str | None = None, whole: bool = True) -> Data:
        return self.children.assessor.ask("assess", self._given(text, motion=motion, whole=whole))

    def start(
        self,
        task: Literal["synthesize", "search", "four_bars"],
        text: Text,
        seed: Annotated[int, Field(ge=0)] = 0,
        local: bool = False,
        step: Positive | None = None,
        links: int = 6,
        seconds: Positive | None = None,
    ) -> Data:
        own: dict[str, Data] = {
            "synthesize": {"local": local, "step": step},
            "search": {"links": links, "seconds": seconds},
        }
        with self._saving:
            if self.children.job and self.children.job.is_running:
                raise PsalmError("a search is running already. Stop it first.")
            self.children.job = Job(task, self._given(text, seed=seed, **own.get(task, {})))
        return self.poll()

    def stop(self, keep_best: bool = False) -> Data:
        if job := self.children.job:
            job.hurry() if keep_best else job.stop()
        return self.poll()

    def answers(self) -> Data:
        """`asked` is the text that they answer."""
        return {"asked": job.text} | job.outcome if (job := self.children.job) else {}

    def report(self, text: Text) -> Data:
        """It is only shown. The browser can save it."""
        self.report_page = self.children.exporter.ask("report", self._given(text))["page"]
        return {"page": "report.html"}

    def build(self, text: Text) -> Data:
        """If the parts cannot be stacked, `failure` says why and `page` shows it."""
        folder = self.file.path.with_name(f"{self.file.path.stem}-parts")
        found = self.children.exporter.ask("build", self._given(text, folder=str(folder)))
        self.parts = {f"parts/{path.relative_to(folder).as_posix()}": path for path in map(Path, found.pop("files"))}
        return found | {
            "page": "parts/clash.svg" if "failure" in found else "parts/assembly.html",
            "folder": folder.name,
        }

    def trace(self, content: str, name: str, units: str | None = None) -> Data:
        return lines_of(name, content, units)
