"""A design: a linkage with its dimensions, and the course that it takes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from psalm.algebra.jet import Jet, as_jet
from psalm.algebra.reals import Floats, Real
from psalm.kinematics import scan
from psalm.kinematics.course import Course
from psalm.kinematics.following import Start, drawn_drives, follow, start_of
from psalm.kinematics.misfit import check_fit
from psalm.kinematics.plan import make_plan
from psalm.kinematics.solver import drives_at
from psalm.kinematics.state import Dimensioned, State
from psalm.spec.model import Spec
from psalm.spec.remembering import remembered
from psalm.topology.builder import build_linkage
from psalm.topology.linkage import Dyad, Higher, Linkage


@dataclass(frozen=True, eq=False)
class Design(Dimensioned):
    """With `drawn_at` in its spec it moves on smoothly from there. Without, it keeps its closures at every input."""

    @staticmethod
    @remembered
    def of(spec: Spec) -> "Design":
        """The design that a spec states. Every dimension needs a value, and every closure must be decided."""
        design = Design.unchecked(spec)
        design._check_settings()
        check_fit(design, design.course)
        return design

    @staticmethod
    @remembered
    def unchecked(spec: Spec) -> "Design":
        """Whether or not its spare links fit and its actuators have values."""
        linkage, values = build_linkage(spec), spec.dimensions.values()
        return Design(spec, linkage, make_plan(linkage, len(values)), values, decided_closures(spec, linkage))

    def _check_settings(self) -> None:
        spec, drive = self.spec, self.spec.drive
        inputs = scan.grid(drive.start, drive.stop)
        with np.errstate(all="ignore"):
            settings = drives_at(spec, list(self.values), inputs)
        for name, values in settings.items():
            if not (known := np.isfinite(values)).all():
                is_own = name in spec.motions.get(spec.motion or "", {})
                place = ("motions", str(spec.motion), name) if is_own else ("actuators", name, "value")
                cause = f"the formula of {name} has no value at {drive.text(inputs[known.argmin()])}"
                raise spec.error(place, cause, "Change it, or narrow the input's range.")

    @classmethod
    def samples(cls, spec: Spec, linkage: Linkage) -> Iterator["Design"]:
        """Designs of a spec whose dimensions or closures may be open: its own first, if it has one."""
        if any(isinstance(group, Higher) and group.closure is None for group in linkage.groups):
            return
        dimensions, closures = spec.dimensions, tuple(closure or 1 for closure in linkage.closures)
        design = cls(spec, linkage, make_plan(linkage, len(dimensions.slots)), dimensions.guesses(), closures)
        yield design.with_values(np.array(dimensions.typical()))
        if dimensions.free:
            own = np.array(dimensions.typical())
            for seed in range(8):
                yield design.with_values(own + (np.array(dimensions.generic(seed)) - own) / (1 + seed))

    def with_values(self, values: Floats) -> "Design":
        """With other free dimensions, and all that follows them."""
        dimensions = self.spec.dimensions
        numbers = dimensions.worked_out(values)
        closures = (
            dimensions.as_drawn(("loops", loop, "closure"), one, numbers) for loop, one in enumerate(self.closures)
        )
        return replace(self, values=np.array(numbers, dtype=float), closures=tuple(map(int, closures)))

    def during(self, motion: str | None) -> "Design":
        """The same design in one of its spec's named motions."""
        if motion == self.spec.motion:
            return self
        if motion not in self._others:
            linkage = self.linkage.during(spec := self.spec.during(motion))
            self._others[motion] = Design(
                spec, linkage, make_plan(linkage, len(self.values)), self.values, self.closures
            )
        return self._others[motion]

    @cached_property
    def _others(self) -> dict[str | None, "Design"]:
        return {}

    def on_course_of(self, twin: "Design") -> "Design":
        """Itself, spared from following what a design with the same shape and links has followed already."""
        self._followed[:] = twin._followed
        return self

    def at(self, inputs: ArrayLike) -> State:
        """Positions at the input angles, in degrees."""
        return self.state(np.atleast_1d(np.asarray(inputs, dtype=float)))

    def moving_at(self, inputs: ArrayLike) -> State:
        """Positions as jets, with their derivatives per radian of a crank or per unit length of a slide."""
        return self.state(Jet(np.atleast_1d(np.asarray(inputs, dtype=float)), self.spec.drive.rate_unit))

    def state(self, inputs: Real, values: Sequence[Real] | None = None) -> State:
        """`values` are dimensions near its own, such as those of a build with errors, which keep to its course."""
        return State(self, self.course(as_jet(inputs).value), inputs, values)

    def course(self, inputs: ArrayLike = ()) -> Course:
        """Followed far enough for these inputs. How far that is changes nothing on the way."""
        if self.spec.drawn_at is None:
            return self._unfollowed
        finite = np.extract(np.isfinite(inputs), inputs)
        low, high = finite.min(initial=self._start.input), finite.max(initial=self._start.input)
        if not self._followed or not self._followed[0].covers(low, high):
            self._followed[:] = [follow(self, self._start, low, high)]
        return self._followed[0]

    @cached_property
    def _unfollowed(self) -> Course:
        return Course(math.nan, self.closures, period=self.spec.drive.period)

    @cached_property
    def _followed(self) -> list[Course]:
        return []

    @cached_property
    def _start(self) -> Start:
        return start_of(self)

    @property
    def is_cut_off(self) -> bool:
        """Whether dead points stop the actuators on their way from the drawing to this motion."""
        return self.spec.drawn_at is not None and self._start.cut_off

    @property
    def drawn_at(self) -> float | None:
        """Where the one that runs stands in the drawing."""
        return (
            None if self.spec.drawn_at is None else float(drawn_drives(self.spec, list(self.values))[self.spec.running])
        )

    @property
    def period(self) -> float:
        """The input after which the motion repeats. Gears or change points may make it several turns, or infinite."""
        return self.course().period


def decided_closures(spec: Spec, linkage: Linkage, given: Sequence[int] | None = None) -> tuple[int, ...]:
    """Those `given` take the place of the dyads' own."""
    for group in linkage.groups:
        if isinstance(group, Dyad | Higher) and group.closure is None and not (given and isinstance(group, Dyad)):
            cause = f"loop {group.loop + 1} has 'closure: any', which only synthesis can decide"
            mend = "Use 1 or -1" if isinstance(group, Dyad) else f"Give rough values for {', '.join(group.unknowns)}"
            raise spec.error(("loops", group.loop, "closure"), cause, f"{mend}, or run 'psalm synthesize' first.")
    if linkage.has_part_turns and spec.drawn_at is None:
        mend = "Add 'drawn_at:' and an input at which the phases hold with the angles between links within ±180°."
        raise spec.error(("gears",), "these gears must count the whole turns of a link that a loop moves", mend)
    return tuple(closure or 1 for closure in linkage.closures) if given is None else tuple(given)
