"""A kit put together, at the input at which it is best shown."""

import numpy as np
from shapely import Point, Polygon

from psalm.fourbar.poses import Points
from psalm.parts.kit import Heights, Kit, Plate, Rod, Strut, Washer
from psalm.parts.profiles import Pose, profile_of


class Assembled:
    def __init__(self, kit: Kit) -> None:
        self.kit, self._state = kit, kit.design.at(kit.shown_at)
        links = {one.link for things in (kit.plates, kit.rods, kit.washers) for one in things}
        self.poses = {link: Pose(*kit.pose(link, kit.shown_at)) for link in links}
        self._shapes = {id(one): profile_of(one, kit.parts).moved(self.poses[one.link]).polygon for one in kit.plates}
        self._rods = {id(plate): self._find_rods(plate) for plate in kit.plates}

    def centre(self, thing: Rod | Washer) -> complex:
        return self.poses[thing.link].point(thing.centre)

    def shape(self, plate: Plate) -> Polygon:
        return self._shapes[id(plate)]

    def ends(self, strut: Strut) -> Points:
        return np.array([self._state.position(end) for end in strut.ends])

    def rods_through(self, plate: Plate) -> list[Rod]:
        """Those in its holes and its slots, but for the dowels of a block that runs there."""
        return self._rods[id(plate)]

    def rods_at(self, strut: Strut) -> list[Rod]:
        beside = (rod for rod in self.kit.rods if _overlap(rod.heights, strut.heights))
        return [rod for rod in beside if np.abs(self.ends(strut) - self.centre(rod)).min() < rod.diameter / 2]

    def _find_rods(self, plate: Plate) -> list[Rod]:
        within = Polygon(self.shape(plate).exterior)
        rods = (rod for rod in self.kit.rods if rod.kind != "dowel" or rod.link == plate.link)
        beside = ((rod, self.centre(rod)) for rod in rods if _overlap(rod.heights, plate.heights))
        return [rod for rod, centre in beside if within.contains(Point(centre.real, centre.imag))]


def length(thing: Rod | Washer) -> float:
    return round(thing.heights[1] - thing.heights[0], 9)


def alike(rods: list[Rod]) -> dict[str, list[Rod]]:
    """By title. The bolts share one, and so do a block's dowels."""
    groups: dict[str, list[Rod]] = {}
    for rod in rods:
        shared = {"dowel": f"the dowels of {rod.name.partition(' of ')[2]}", "bolt": "the bolts"}
        title = shared.get(rod.kind, rod_title(rod))
        groups.setdefault(title, []).append(rod)
    return groups


def rod_title(rod: Rod) -> str:
    """'pin A', but not 'bolt bolt 1'."""
    return rod.name if rod.kind in rod.name.split() else f"{rod.kind} {rod.name}"


def _overlap(first: Heights, second: Heights) -> bool:
    return min(first[1], second[1]) - max(first[0], second[0]) > 1e-6 * (first[1] - first[0])
