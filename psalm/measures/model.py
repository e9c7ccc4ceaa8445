"""A linkage solved in terms, so that one formula of it serves every design and every input."""

from functools import cached_property

from psalm.kinematics import solver
from psalm.kinematics.dyads import Real
from psalm.kinematics.plan import Plan
from psalm.measures.regions import greatest_distance
from psalm.measures.terms import Derivatives, leaf
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.topology.linkage import Linkage, Offset

INPUT = leaf("input", varies=True)
BRANCH = leaf("branch", varies=True)
"""1, or -1 where a motion has passed through a dead point onto the first loop's other closure."""
REGULAR = leaf("regular", varies=True)
"""1, or NaN at a dead point, where rates and forces have no value."""

Vector = tuple[Real, Real]


class Model:
    """A free dimension is the leaf "slot", and a loop's closure the leaf "closure"."""

    def __init__(self, spec: Spec, linkage: Linkage, plan: Plan) -> None:
        self.spec, self.linkage, self.plan = spec, linkage, plan
        self.values: list[Real] = [
            leaf("slot", index) if slot.written.free else slot.written.value
            for index, slot in enumerate(spec.dimensions.slots)
        ]
        self.closures: list[Real] = [leaf("closure", loop) * (1 if loop else BRANCH) for loop in range(plan.loops)]
        self._along = Derivatives(INPUT, spec.drive.rate_unit)

    @cached_property
    def registers(self) -> solver.Registers:
        return solver.run(self.plan, self.values, self.closures, INPUT)

    def point(self, name: str) -> Vector:
        return self._vector(self.plan.points[name])

    def axis(self, link: str) -> Vector:
        """The cosine and sine of a link's angle."""
        return self._vector(self.plan.axes[link])

    def _vector(self, register: int) -> Vector:
        return self.registers.x[register], self.registers.y[register]

    @cached_property
    def local(self) -> dict[str, dict[str, Vector]]:
        """Each link's points in its own axes. They hold whether or not the loops close."""
        linkage = self.linkage
        local = {link: {points[0]: (0.0, 0.0)} for link, points in linkage.links.items()}
        local[FRAME] = {point: self.point(point) for point in linkage.links[FRAME]}
        bars = [bar for dyad in linkage.dyads for bar in dyad.bars]
        for bar in [*bars, linkage.cylinder.barrel] if linkage.cylinder else bars:
            local[bar.link][bar.ends[1]] = self.values[bar.length], 0.0
        for step in linkage.steps:
            if isinstance(step, Offset) and step.base and step.link != FRAME:
                first, second = (0.0 if slot is None else self.values[slot] for slot in step.slots)
                (x, y), (dx, dy) = local[step.link][step.base], solver.offset(first, second, step.polar)
                local[step.link][step.point] = x + step.sign * dx, y + step.sign * dy
        return local

    @cached_property
    def link_lengths(self) -> dict[str, Real]:
        """The distance between its two farthest pins, for each link that has two."""
        pins = {link: [own[pin] for pin in own if pin in self.linkage.pins] for link, own in self.local.items()}
        return {link: greatest_distance(points) for link, points in pins.items() if len(points) > 1}

    def slope(self, number: Real) -> Real:
        """The change for a radian of a crank, or for a unit length of a slide."""
        return self._along(number).first * REGULAR

    def velocity(self, number: Real) -> Real:
        return self.slope(number) * self.spec.drive.speed

    def omega(self, link: str) -> Real:
        cosine, sine = self.axis(link)
        return cosine * self.velocity(sine) - sine * self.velocity(cosine)
