"""Pictures for the workshop, as SVG elements: a layer as it goes on, the stack from the side, and a clash."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple, cast
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import shapely
from shapely import Point, Polygon
from shapely.geometry.base import BaseGeometry

from psalm.drawing.bodies import COLOURS, INK
from psalm.output.text import number, printable
from psalm.parts.assembled import Assembled, length, rod_title
from psalm.parts.kit import Heights, Kit, Plate, Rod, Strut
from psalm.stacking.pieces import coordinates, corners_of
from psalm.stacking.stack import Clash

ROD, WASHER, _FRAME, _SPACER, _FAINT, _ALARM = "#4a515c", "#d9b84a", "#9aa3ae", "#c9b79c", "#c4c9d0", "#e0001b"
_LETTER, _LINE = 7.0, 14.0  # the room that text takes, in pixels
_OFFSETS = np.outer([0, 1, 1.7, 2.6, 3.6], np.exp(1j * np.radians([-45, -135, 45, 135, -90, 90, 0, 180]))).ravel()


class Caption(NamedTuple):
    """It goes on its point if that is free, or beside it if there is something there to `spare` of that radius."""

    words: str
    point: complex
    spare: float = 0.0
    weight: str = "normal"


def colour_of(kit: Kit, plate: Plate) -> str:
    links = list(kit.design.linkage.moving_links)
    if plate.kind == "spacer":
        return _SPACER
    return COLOURS[links.index(plate.link) % len(COLOURS)] if plate.link in links else _FRAME


class _Picture:
    """It is measured in pixels, downwards."""

    def __init__(self, width: float, height: float) -> None:
        self.size = complex(width, height)
        self.root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "font-family": "sans-serif"})
        self.root.attrib |= {"width": f"{width:.0f}", "viewBox": f"0 0 {width:.0f} {height:.0f}", "font-size": "12"}
        SubElement(self.root, "rect", width="100%", height="100%", fill="white")

    def fill(self, shape: BaseGeometry, colour: str, strength: float = 1.0, edge: str = INK) -> None:
        rings = shapely.get_rings(shapely.get_parts(shape.simplify(0.1)))
        data = " ".join("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in ring.coords) + "Z" for ring in rings)
        style = {"fill": colour, "fill-opacity": f"{strength:g}", "fill-rule": "evenodd", "stroke-width": "0.7"}
        SubElement(self.root, "path", style, d=data, stroke=edge)

    def write(self, words: str, at: complex, anchor: str = "middle", weight: str = "normal") -> None:
        style = {"text-anchor": anchor, "font-weight": weight, "paint-order": "stroke", "stroke-linejoin": "round"}
        style |= {"fill": INK, "stroke": "white", "stroke-width": "2.5", "stroke-opacity": "0.8"}
        SubElement(self.root, "text", style, x=f"{at.real:.1f}", y=f"{at.imag + 4:.1f}").text = printable(words)


class _Plan(_Picture):
    """A view from the front, at a scale that fits the `whole`. It is as tall as what is `shown` and a heading."""

    def __init__(self, whole: list[BaseGeometry], shown: list[BaseGeometry], size: complex, top: float = 0.0) -> None:
        width, (left, low, right, high) = size.real, shapely.total_bounds(whole)
        self.scale = min((width - 60) / (right - left), (size.imag - 50) / (high - low))
        _, low, _, high = shapely.total_bounds(shown)
        super().__init__(width, top + 50 + self.scale * (high - low))
        self.shift = complex(width - self.scale * (left + right), 2 * (top + 25 + self.scale * high)) / 2

    def seen(self, shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, lambda xy: coordinates(self.shift + self.scale * (xy @ [1, -1j])))

    def title(self, name: str, shape: BaseGeometry, weight: str = "bold") -> Caption:
        """On the shape, unless it would hide that."""
        radius = float(shapely.minimum_bounding_radius(shape))
        return Caption(name, _heart(shape), radius if self.scale * radius < 30 else 0.0, weight)

    def caption(self, captions: list[Caption]) -> None:
        """Each goes where it covers the least of the others and of their points."""
        points = [self.shift + self.scale * one.point.conjugate() for one in captions]
        taken = [
            _disc(point, self.scale * one.spare + 1) for one, point in zip(captions, points, strict=True) if one.spare
        ]
        page = shapely.box(0, 0, self.size.real, self.size.imag)
        for one, point in zip(captions, points, strict=True):
            across, down = _LETTER * len(one.words) / 2 + 1, _LINE / 2
            reach = self.scale * one.spare + 2
            places = point + _OFFSETS.real * (reach + across) + 1j * _OFFSETS.imag * (reach + down)
            boxes = shapely.box(places.real - across, places.imag - down, places.real + across, places.imag + down)
            hidden = shapely.area(boxes & shapely.union_all(taken)) + shapely.area(boxes - page)
            best = int((hidden + 0.3 * np.abs(places - point)).argmin())
            taken.append(boxes[best])
            self.write(one.words, places[best], weight=one.weight)


def layer_picture(machine: Assembled, layer: int) -> Element:
    """The layer's parts in colour, on a faint picture of those behind."""
    kit = machine.kit
    struts = {strut: _strut_shape(machine, strut) for strut in kit.struts}
    solids = [
        (one.layer, one.name, machine.shape(one), colour_of(kit, one), one.kind == "spacer") for one in kit.plates
    ]
    solids += [(strut.layer, strut.name, shape, ROD, False) for strut, shape in struts.items()]
    plan = _Plan([solid[2] for solid in solids], [solid[2] for solid in solids if solid[0] <= layer], 420 + 400j)
    captions = []
    for own, name, shape, colour, is_spacer in sorted(solids, key=lambda solid: (solid[0], -solid[2].area)):
        if own < layer:
            plan.fill(plan.seen(shape), "#f1f2f4", 0.85, _FAINT)
        elif own == layer:
            plan.fill(plan.seen(shape), colour, 1 if is_spacer else 0.6)
            captions += [] if is_spacer else [plan.title(name, shape)]
    for rod in kit.rods:
        if rod.layers[0] <= layer <= rod.layers[1]:
            plan.fill(plan.seen(_disc(machine.centre(rod), rod.diameter / 2)), ROD)
            captions += [] if rod.kind == "dowel" else [Caption(rod.name, machine.centre(rod), rod.diameter / 2)]
    plan.caption(captions)
    return plan.root


class _Side(_Picture):
    """A view from the side, with the front at the top and the layers numbered. Thicknesses are to their own scale."""

    def __init__(self, kit: Kit, rods: list[Rod], width: float, top: float = 6.0) -> None:
        heights = [one.heights for things in (kit.plates, rods, kit.struts) for one in things]
        back, self.front, self.top = float(np.min(heights)), float(np.max(heights)), top
        self.scale = min(17 / min(plate.thickness for plate in kit.plates), 400 / (self.front - back))
        super().__init__(width, top + 6 + self.scale * (self.front - back))
        layers = {one.layer: one.heights for things in (kit.struts, kit.plates) for one in things}
        for layer, own in layers.items():
            self.write(f"L{layer}", complex(2, self.level(sum(own) / 2)), "start")

    def level(self, height: float) -> float:
        return self.top + self.scale * (self.front - height)

    def bar(self, left: float, right: float, heights: Heights, colour: str, strength: float = 1.0) -> None:
        self.fill(shapely.box(left, self.level(heights[1]), right, self.level(heights[0])), colour, strength)


def side_picture(machine: Assembled) -> Element:
    """The whole stack, seen from below."""
    kit = machine.kit
    things = [(machine.shape(plate), plate.heights, colour_of(kit, plate), 0.6) for plate in kit.plates]
    things += [(_strut_shape(machine, strut), strut.heights, ROD, 0.4) for strut in kit.struts]
    things += [(_disc(machine.centre(one), one.outer / 2), one.heights, WASHER, 1) for one in kit.washers]
    things += [(_disc(machine.centre(rod), rod.diameter / 2), rod.heights, ROD, 0.85) for rod in kit.rods]
    side, (left, _, right, _) = _Side(kit, kit.rods, 700), shapely.total_bounds([shape for shape, *_ in things])
    for shape, heights, colour, strength in things:
        start, stop = (30 + 665 * (shape.bounds[end] - left) / (right - left) for end in (0, 2))
        side.bar(start, stop, heights, colour, strength)
    return side.root


def rod_picture(machine: Assembled, rod: Rod) -> Element:
    """A section through one rod, with all that is on it."""
    kit = machine.kit
    plates = [plate for plate in kit.plates if rod in machine.rods_through(plate)]
    names = ["spacer" if one.kind == "spacer" else one.name + " •" * (one.name in rod.held_by) for one in plates]
    side = _Side(
        kit, [], max(150, 84 + _LETTER * max(map(len, names), default=0), _LETTER * len(rod_title(rod)) + 8), 42
    )
    side.write(rod_title(rod), 2 + 10j, "start", "bold")
    side.write(f"Ø{number(rod.diameter)} × {number(length(rod))}", 2 + 25j, "start")
    for plate, name in zip(plates, names, strict=True):
        half = 12 if plate.kind == "spacer" else 22
        side.bar(52 - half, 52 + half, plate.heights, colour_of(kit, plate), 0.6)
        side.write(name, complex(79, side.level(sum(plate.heights) / 2)), "start")
    for strut in kit.struts:
        if rod in machine.rods_at(strut):
            side.bar(34, 70, strut.heights, ROD, 0.4)
            side.write(strut.kind, complex(79, side.level(sum(strut.heights) / 2)), "start")
    for washer in kit.washers:
        if washer.rod == rod.name:
            side.bar(40, 64, washer.heights, WASHER)
    # A shaft that stands out of the stack is broken off.
    side.bar(48, 56, (rod.heights[0], min(rod.heights[1], side.front + 6 / side.scale)), ROD)
    return side.root


def clash_picture(clashes: Sequence[Clash]) -> Element:
    """One below another. The two things that clash are in colour, and where they overlap is red."""
    plans = list(map(_clash_plan, clashes))
    whole, top = _Picture(720, sum(plan.size.imag for plan in plans)), 0.0
    for plan in plans:
        plan.root.attrib |= {"y": f"{top:.0f}", "height": f"{plan.size.imag:.0f}"}
        whole.root.append(plan.root)
        top += plan.size.imag
    return whole.root


def _clash_plan(clash: Clash) -> _Plan:
    lines, names, shapes = textwrap.wrap(clash.text, 100), clash.names, clash.shapes
    plan = _Plan([*shapes.values()], [*shapes.values()], 720 + 480j, 16 * len(lines) + 6)
    for count, line in enumerate(lines):
        plan.write(line, complex(10, 16 * count + 14), "start")
    for name, shape in shapes.items():
        if name not in names:
            plan.fill(plan.seen(shape), "#e6e8eb", 0.5, _FAINT)
    first, second = sorted((shapes[name] for name in names), key=lambda shape: -shape.area)
    plan.fill(plan.seen(first), COLOURS[1], 0.5)
    plan.fill(plan.seen(second), COLOURS[3], 0.7)
    plan.fill(plan.seen(first & second), _ALARM, 1, _ALARM)
    met = first & second
    spot = plan.seen(met if met.area else shapely.shortest_line(first, second))
    plan.fill(shapely.minimum_bounding_circle(spot.buffer(10)), "none", edge=_ALARM)
    titles = dict.fromkeys(names, "bold") | {name: "normal" for name in shapes if name not in names}
    plan.caption([plan.title(name, shapes[name], weight) for name, weight in titles.items()])
    return plan


def _strut_shape(machine: Assembled, strut: Strut) -> Polygon:
    return shapely.LineString(coordinates(machine.ends(strut))).buffer(strut.width / 2)


def _disc(centre: complex, radius: float) -> Polygon:
    return Point(centre.real, centre.imag).buffer(radius)


def _heart(shape: BaseGeometry) -> complex:
    """Its centroid, or if that is off it or near its edge, the point that is deepest in it."""
    deepest, rim = corners_of(shapely.maximum_inscribed_circle(cast(Polygon, shape), shape.length / 500))
    is_deep = shape.contains(shape.centroid.buffer(0.6 * abs(rim - deepest)))
    return complex(corners_of(shape.centroid)[0] if is_deep else deepest)
