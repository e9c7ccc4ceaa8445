"""How a linkage is solved: flat steps for its plain dyads, and terms for whatever else it has."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property

from psalm.algebra.reals import Real
from psalm.algebra.terms import Term, in_order, leaves
from psalm.algebra.vectors import Vector
from psalm.kinematics.placing import Placer, Roots, Spread, register
from psalm.kinematics.steps import Step, Stepper
from psalm.spec.remembering import remembered
from psalm.topology.linkage import Bar, Linkage, Slide


@dataclass(frozen=True)
class Plan:
    """Each point and axis is a register. The steps fill the first of those, and `derived` has the rest.

    `needs` gives, for each register, the loops that must close for it to have a value. A loop that is not the last
    of its group has no spread, and nothing needs it.
    """

    steps: tuple[Step, ...]
    derived: tuple[Vector, ...]
    points: Mapping[str, int]
    axes: Mapping[str, int]
    needs: tuple[frozenset[int], ...]
    loop_needs: tuple[frozenset[int], ...]
    spreads: Mapping[int, Spread]
    roots: tuple[Roots, ...]
    root_needs: Mapping[Hashable, frozenset[int]]
    origins: Mapping[str, Vector]  # of the links in groups that have joints to spare, which may not fit
    running: str
    straight: bool

    @property
    def registers(self) -> int:
        """Those that the steps use."""
        return len(self.needs) - len(self.derived)

    @property
    def loops(self) -> int:
        return len(self.loop_needs)

    @cached_property
    def loop_steps(self) -> dict[int, int]:
        """The step that solves each loop that has one."""
        return {step.loop: index for index, step in enumerate(self.steps) if step.loop >= 0}

    @cached_property
    def folding(self) -> dict[int, list[Real]]:
        """By loop, the reaches that a drive changes, as a knee's motor does that from hip to foot."""
        return {
            loop: own
            for loop, spread in self.spreads.items()
            if (own := [one for one in spread.reaches if leaves([one], "drive", "x", "y", "guess")])
        }

    @property
    def is_flat(self) -> bool:
        """Whether the steps do it all."""
        return not self.derived and len(self.loop_steps) == self.loops


@remembered
def make_plan(linkage: Linkage, slot_count: int) -> Plan:
    return plan_with_play(linkage, slot_count, {})


def plan_with_play(linkage: Linkage, slot_count: int, plays: Mapping[tuple[str, str], int]) -> Plan:
    """`plays` gives the first of the two slots by which a link's hole for a pin is off its place."""
    stepper = Stepper(linkage, slot_count)
    placer = Placer(linkage, stepper, plays)
    stepped = {name: stepper.point(name) for name in linkage.points if stepper.carrier(name)}
    points = {name: placer.point(links[0], name) for name, links in linkage.points.items() if name not in stepped}
    axes = {link: placer.pose(link).axis for link in linkage.links if link not in stepper.axes}
    spare = (link for group in linkage.groups if group.has_spare for pair in group.pairs for link in pair.links)
    origins = {link: placer.pose(link).origin for link in spare}
    derived, spreads = (*points.values(), *axes.values()), dict(placer.spreads)
    needs = _needs(
        stepper, placer, [part for vector in (*derived, *(one.arms for one in placer.roots)) for part in vector]
    )
    loop_needs = {loop: needs.get(spread.cosine, frozenset()) - {loop} for loop, spread in spreads.items()}
    for step in (step for step in stepper.steps if step.loop >= 0):
        bars = [arc for arc in getattr(linkage.by_loop[step.loop], "arcs", ()) if isinstance(arc, Bar)]
        reaches = [placer.values[bar.length] for bar in bars]
        if len(bars) == 1 and step.second_slot >= 0:
            reaches[0] = reaches[0] * Vector.towards(placer.values[step.second_slot]).y
        spreads[step.loop] = Spread(0.0, register(step.end) - register(step.start), tuple(reaches))
        loop_needs[step.loop] = stepper.needs_of(step)
    first = len(stepper.needs)
    return Plan(
        tuple(stepper.steps),
        derived,
        stepped | {name: first + rank for rank, name in enumerate(points)},
        stepper.axes | {link: first + len(points) + rank for rank, link in enumerate(axes)},
        (*stepper.needs, *(needs.get(x, frozenset()) | needs.get(y, frozenset()) for x, y in derived)),
        tuple(loop_needs.get(loop, frozenset()) for loop in range(len(linkage.by_loop))),
        spreads,
        tuple(placer.roots),
        {one.key: frozenset().union(*(needs.get(part, ()) for part in one.arms)) for one in placer.roots},
        origins,
        linkage.running,
        isinstance(linkage.driver, Slide),
    )


def _needs(stepper: Stepper, placer: Placer, numbers: list[Real]) -> dict[Real, frozenset[int]]:
    needs: dict[Real, frozenset[int]] = {}
    for term in in_order([*numbers, *(spread.cosine for spread in placer.spreads.values())]):
        own = [needs[one] for one in term.operands if isinstance(one, Term)] if not term.is_leaf else []
        own += [stepper.needs[term.operands[0]]] if term.operation in ("x", "y") else []
        needs[term] = frozenset([placer.marks[term]] if term in placer.marks else []).union(*own)
    return needs
