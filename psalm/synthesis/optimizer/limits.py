"""A spec's constraints as the kernel's table of limits."""

import math
from collections.abc import Iterable
from itertools import permutations

import numpy as np

from psalm.kinematics.design import Floats
from psalm.kinematics.grashof import SIGNS, four_bar_corners
from psalm.kinematics.plan import Plan
from psalm.spec.constraints import Constraints, Region
from psalm.synthesis.asked.regions import convex_pieces
from psalm.synthesis.optimizer.kernels import tables
from psalm.synthesis.optimizer.kernels.tables import Limit
from psalm.synthesis.verifier.conditions import enveloped_points, measured_links
from psalm.topology.linkage import Linkage


class LimitTable:
    """`length` is a typical length, by which distances are divided so that all levels are alike in size."""

    def __init__(
        self, constraints: Constraints, linkage: Linkage, plan: Plan, length: float, has_dead_point: bool
    ) -> None:
        self.linkage, self.plan, self.length = linkage, plan, length
        self.limits: list[Limit] = []
        self.members: list[int] = []
        self.corners: list[Floats] = []
        for dyad in linkage.dyads:
            least, greatest = map(math.radians, constraints.transmission_limits(dyad.loop) or (0, 180))
            self.limits.append(Limit(tables.COSINE, True, dyad.loop, sign=1, bound=math.cos(least)))
            self.limits.append(Limit(tables.COSINE, True, dyad.loop, sign=-1, bound=-math.cos(greatest)))
        if has_dead_point:
            self.limits.append(Limit(tables.DEAD_POINT, False, 0))
        if constraints.four_bar_type:
            self._add_four_bar_type(constraints.four_bar_type)
        if constraints.link_ratio:
            for longer, shorter in permutations(measured_links(linkage).values(), 2):
                limit = self._on(tables.RATIO, False, [*longer, *shorter])
                split = limit.first + len(longer)
                self.limits.append(
                    limit._replace(last=split, other_first=split, other_last=limit.last, bound=constraints.link_ratio)
                )
        for pivot, region in constraints.pivot_regions(linkage.pivots):
            self._add_inside(pivot, region, moving=False, sign=-1 if region.outside else 1)
        if constraints.envelope:
            for point in enveloped_points(constraints.envelope, linkage):
                self._add_inside(point, constraints.envelope, moving=True, sign=1)
        for zone in constraints.keep_out:
            for piece in convex_pieces(zone):
                for link in zone.links or linkage.moving_links:
                    limit = self._on(tables.CLEAR, True, [*linkage.links[link], *filter(None, [zone.around])])
                    if zone.around:
                        limit = limit._replace(last=limit.last - 1, anchor=plan.points[zone.around])
                    self._add_shape(limit, piece, zone.radius + zone.clearance)

    def _on(self, kind: int, moving: bool, points: Iterable[str]) -> Limit:
        registers = [self.plan.points[point] for point in points]
        self.members += registers
        # It can be measured once the plan has run to the end of the loop that places its last point.
        last_step = next(index for index, step in enumerate(self.plan.steps) if step.output == max(registers))
        loop = min(sum(end < last_step for end in self.plan.loop_ends), self.plan.loops - 1)
        return Limit(kind, moving, loop, len(self.members) - len(registers), len(self.members), scale=self.length)

    def _add_shape(self, limit: Limit, corners: Floats, radius: float) -> None:
        self.corners += list(corners)
        first = len(self.corners) - len(corners)
        self.limits.append(limit._replace(other_first=first, other_last=len(self.corners), bound=radius))

    def _add_inside(self, point: str, region: Region, moving: bool, sign: int) -> None:
        limit = self._on(tables.INSIDE, moving, [point])._replace(sign=sign)
        self._add_shape(limit, np.array(region.corners), region.radius)

    def _add_four_bar_type(self, name: str) -> None:
        corners = four_bar_corners(self.linkage) or ()
        limit = self._on(tables.GRASHOF if name in SIGNS else tables.NOT_GRASHOF, False, [*corners, *corners[:1]])
        self.limits += [limit._replace(other_first=rank, sign=sign) for rank, sign in enumerate(SIGNS.get(name, (1,)))]
