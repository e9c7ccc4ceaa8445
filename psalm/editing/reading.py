"""As much as can be made of a draft: its design if it has one, and otherwise its figure and what is missing."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from psalm.editing.draft import Draft
from psalm.editing.figure import Figure, Rail, towards
from psalm.errors import PsalmError, SpecError
from psalm.kinematics.design import Design
from psalm.kinematics.state import State
from psalm.spec.dimensions import Dimensions
from psalm.spec.document import Document, node_of
from psalm.spec.fields import Fault, Kind, parse_number
from psalm.spec.inclusion import file_names, file_path
from psalm.spec.loops import FRAME
from psalm.spec.model import LOOP_FORM, Spec
from psalm.spec.reader import spec_of, units_of
from psalm.spec.rewrite import with_design
from psalm.spec.sketch import block_of
from psalm.synthesis.asked.validation import check_synthesis
from psalm.topology.builder import build_linkage
from psalm.topology.from_sketch import with_loops_found

_OF_THE_LINKAGE = ("psalm", "units", "parameters", "sketch", "actuators", "four_bar", "search", *LOOP_FORM)
_STAND_IN = "\0"
_OPEN = "is free and has no value"
_MOST_KEPT = 8
_RECENT: dict[object, "Reading"] = {}


class Refusal(PsalmError):
    """An edit that cannot be made. `way_on` names one that makes it possible, and `label` says what that does."""

    def __init__(self, message: str, label: str = "", **way_on: Any) -> None:
        super().__init__(message)
        self.label, self.way_on = label, way_on


class Change(NamedTuple):
    """An edited draft. `at` is the input at which to show it, or None for where it is drawn."""

    draft: Draft
    at: float | None = None
    notes: tuple[str, ...] = ()
    made: tuple[str, str] | None = None  # the kind and name of what is new


@dataclass(frozen=True, eq=False)
class Reading:
    """A section with a fault is left out, so that the linkage still moves while, say, its goals are half written.

    Free dimensions that have no values are given some, in `filled`, which `spec` and `design` are then read from.
    """

    draft: Draft
    filled: Draft
    spec: Spec | None
    design: Design | None
    faults: tuple[SpecError, ...]

    @staticmethod
    def of(draft: Draft) -> "Reading":
        """The last few are kept, since a drag edits one text many times, and each result is read again to draw it."""
        key = draft.text, draft.document.name, draft.document.folder, stamp(draft.document)
        known = _RECENT.pop(key, None)
        reading = _RECENT[key] = known or Reading._afresh(draft)
        for old in list(_RECENT)[:-_MOST_KEPT]:
            _RECENT.pop(old, None)
        return reading

    @classmethod
    def _afresh(cls, draft: Draft) -> "Reading":
        document, faults = draft.document, list[SpecError]()
        while True:
            spec = None
            try:
                spec = with_loops_found(spec_of(document))
                return cls(draft, draft, spec, _design_of(spec), tuple(faults))
            except SpecError as fault:
                if (rest := _without(document, fault)) is not None:
                    document, faults = rest, [*faults, fault]
                    continue
                with suppress(PsalmError):
                    if spec and (text := _with_values(spec)) and (sample := cls._afresh(draft.with_text(text))).design:
                        return replace(sample, draft=draft)
                # What is left may fail only for the want of a section that was left out.
                is_own = fault.keys[:1] not in ((), ("search",), ("parameters",)) or not faults
                return cls(draft, draft, spec, None, (*faults, *[fault] * is_own))

    @cached_property
    def form(self) -> str:
        """sketch, loops, four_bar or none."""
        keys = self.draft.entries()
        is_loops = "loops" in keys or "points" in keys
        return "sketch" if "sketch" in keys else "loops" if is_loops else "four_bar" if "four_bar" in keys else "none"

    @property
    def is_sample(self) -> bool:
        return self.filled is not self.draft

    @property
    def figures(self) -> int:
        """Those of the linkage's size that a dragged dimension is given. Spare links must fit to a millionth."""
        return 9 if self.design and any(group.has_spare for group in self.design.linkage.groups) else 5

    def placed(self, at: float | None, motion: str | None = None) -> tuple[Design, State]:
        """The design in a motion, and its state at an input or else where it is drawn."""
        if self.design is None:
            raise Refusal("the linkage has a fault. Mend that first.")
        design = self.design.during(motion)
        at = at if at is not None else design.spec.drive.start if design.drawn_at is None else design.drawn_at
        if not (state := design.at(at)).assembled[0]:
            where = design.spec.drive.text(at)
            raise Refusal(f"the linkage does not close at {where}. Move it to where it does, or type a dimension.")
        return design, state

    def number(self, text: object, kind: Kind = "length") -> float | None:
        try:
            return parse_number(text, kind, units_of(self.draft.document))
        except Fault:
            return None

    @cached_property
    def _joints(self) -> Spec | None:
        """A spec that has the sketch's joints, even if nothing else in it is right."""
        if self.spec or not (joints := self.draft.document.exactly(("sketch", "joints"))):
            return self.spec
        names, root = list(self.draft.entries("sketch", "joints")), self.draft.document.root
        sketch = {"joints": joints, "links": {FRAME: names, _STAND_IN: names[:1]}, "input": _STAND_IN}
        kept = {key: node for key in ("psalm", "units", "parameters") if (node := root.child(key))}
        with suppress(SpecError):
            return spec_of(replace(self.draft.document, root=node_of(kept | {"sketch": sketch}, joints.line)))
        return None

    @property
    def dimensions(self) -> Dimensions | None:
        return self._joints.dimensions if self._joints else None

    @cached_property
    def sketched(self) -> Figure:
        """The sketch as it is drawn, without any part that names what is not there."""
        spec, entries = self._joints, self.draft.entries
        if not (spec and spec.sketch):
            return Figure()
        typical, index = spec.dimensions.typical(), spec.dimensions.index
        numbers = [typical[index[place]] if place in index else one for _, place, one in spec.sketch.coordinates()]
        points = dict(zip(spec.sketch.joints, np.array(numbers, dtype=float).view(complex).tolist(), strict=True))
        links = {
            str(link): tuple(dict.fromkeys(one for one in own if isinstance(one, str) and one in points))
            for link, own in entries("sketch", "links").items()
            if isinstance(own, list)
        }
        rails = tuple(self._rails(points, links))
        angles = {link: self.number(angle, "angle") for link, angle in entries("sketch", "axes").items()}
        return Figure(points, links, rails, {link: towards(one) for link, one in angles.items() if one is not None})

    @cached_property
    def named(self) -> Figure:
        """The joints and links that the spec names, whatever its form. Their places do not count."""
        if self.design is None or self.form == "sketch":
            return self.sketched
        return Figure(dict.fromkeys(self.design.linkage.points, 0j), self.design.linkage.links)

    def _rails(self, points: dict[str, complex], links: dict[str, tuple[str, ...]]) -> Iterator[Rail]:
        """The block of each pin in a slot is added to the links."""
        for slide in self.draft.entries("sketch", "slides").values():
            if not isinstance(slide, dict):
                continue
            link, guide, mark = str(slide.get("link")), str(slide.get("guide")), str(slide.get("through"))
            if (pin := str(slide.get("pin"))) in points and "pin" in slide:
                links[link := block_of(pin)] = (pin,)
            if links.get(link) and guide in links:
                origin, angle = links[link][0], self.number(slide.get("angle"), "angle")
                line = points[origin] - points.get(mark, points[origin]) if angle is None else towards(angle)
                if line:
                    yield Rail(link, guide, origin, mark if mark in links[guide] else None, line / abs(line))


def stamp(document: Document) -> str:
    """It changes with any table or drawing that the spec names."""
    stamps = []
    for _, name in file_names(document):
        with suppress(OSError, ValueError):
            status = file_path(document, name).stat()
            stamps.append(f"{status.st_mtime_ns}:{status.st_size}")
    return " ".join(stamps)


def _design_of(spec: Spec) -> Design | None:
    if not spec.has_linkage:
        return None
    design = Design.of(spec)
    if spec.synthesis:
        check_synthesis(spec, spec.synthesis, design.linkage)
    return design


def _without(document: Document, fault: SpecError) -> Document | None:
    """The document less the section that has this fault, if the linkage can do without that."""
    sections = document.root.content
    key = str(fault.keys[0]) if fault.keys else "synthesis" * (fault.file != document.name)
    if not isinstance(sections, dict) or key in _OF_THE_LINKAGE or key not in sections or fault.cause.endswith(_OPEN):
        return None
    gone = (key, "search") if key == "synthesis" else (key,)
    kept = {name: node for name, node in sections.items() if name not in gone}
    return replace(document, root=document.root._replace(content=kept))


def _with_values(spec: Spec) -> str | None:
    """Its text with a value in each free dimension that has none, chosen so that it assembles if that is easy."""
    slots, drive = spec.dimensions.slots, spec.drive
    open_ = [index for index in spec.dimensions.free if slots[index].written.value is None]
    linkage, inputs = build_linkage(spec), np.linspace(drive.start, drive.stop, 25)
    if not (open_ or None in linkage.closures):
        return None
    samples = []
    for sample in Design.samples(spec, linkage):
        values = spec.dimensions.guesses()
        values[open_] = [float(f"{value:.4g}") for value in sample.values[open_]]
        samples.append(sample.with_values(values))
        if samples[-1].at(inputs).assembled.all():
            break
    if not samples:
        return None
    best = max(samples, key=lambda one: one.at(inputs).assembled.sum())
    return with_design(spec, {index: float(best.values[index]) for index in open_}, best.closures).text
