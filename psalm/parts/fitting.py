"""From a stack to its finished parts: the holes and their fits, the frame's plates, the pins and the spacers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

import shapely
from shapely.geometry.base import BaseGeometry

from psalm.drawing.motion import motion_of
from psalm.drawing.subject import Subject
from psalm.errors import NoAnswerError
from psalm.kinematics.assembly import examine
from psalm.kinematics.reach import warnings_of
from psalm.measures.stacked import laid_out, spans_of, stack_of
from psalm.parts.kit import Heights, Hole, Kit, Plate, Rod, Strut, Washer
from psalm.parts.soundness import check_sizes
from psalm.spec.actuators import INPUT
from psalm.spec.loops import FRAME
from psalm.spec.parts import Parts
from psalm.spec.units import METRES_PER_UNIT
from psalm.stacking.fixings import fixings_of
from psalm.stacking.layout import Blank, Layout, Post
from psalm.stacking.omissions import omissions
from psalm.stacking.pieces import QUARTER, hull
from psalm.stacking.slots import Slot
from psalm.stacking.stack import Stack
from psalm.stacking.sweep import Span
from psalm.synthesis.verifier.building import spans_at_work
from psalm.topology.linkage import Motor

FLAT = 0.375
"""A shaft's flat lies this share of its diameter from its centre, as on a motor's shaft of 4 mm that is 3.5 across."""


class Unstackable(NoAnswerError):
    def __init__(self, stack: Stack) -> None:
        name = stack.layout.sweep.design.spec.document.name
        mend = "Use narrower links, pins or spacers, or design it again with 'buildable: true' under 'constraints'."
        if stack.layout.parts.frame in ("behind", "front") and not stack.faults:
            mend = f"Allow a second plate with 'frame: any'. Or {mend[0].lower()}{mend[1:]}"
        super().__init__(f"{name}: the parts cannot be stacked: {stack.text}. {mend}")
        self.clashes = stack.clashes


def spans_for(subject: Subject) -> list[Span]:
    design, result = subject.design.during(None), subject.result
    is_result = bool(subject.synthesis and subject.synthesis.designed_for)
    return spans_at_work(design, result.stretches, is_result) if result else spans_of(design)


def kit_of(subject: Subject, parts: Parts) -> Kit:
    """Raises Unstackable if there is no order in which they turn."""
    stack = stack_of(spans := spans_for(subject), parts)
    if not stack.layers:
        raise Unstackable(stack)
    fitter = _Fitter(stack)
    plates = [*fitter.plates(), *fitter.frames()]
    rods = list(fitter.rods())
    spacers, washers = fitter.fillers(rods)
    struts = list(fitter.struts())
    warnings = list(_warnings(spans, stack.layout))
    warnings += [f"{link} is {how}, and so weaker than a straight link" for link, how in stack.reshaped.items()]
    warnings += [f"as it is cut, {clash.text}" for clash in stack.clashes]
    warnings += [
        f"the plate '{plate.name}' reaches into {wall.name}"
        for plate in plates
        for wall in stack.walls
        if plate.kind == "frame" and plate.shape.intersects(wall.core)
    ]
    warnings += ["there are too many orders to try them all, so fewer layers may do"] * (not stack.is_best)
    design = stack.layout.sweep.design
    kit = Kit(design, parts, stack.count, plates + spacers, rods, washers, struts, _shown_at(subject, spans), warnings)
    check_sizes(kit)
    return replace(kit, limits=tuple(_limits(stack.layout)))


def _limits(layout: Layout) -> Iterator[str]:
    for design, inputs in layout.sweep.runs:
        spec = design.spec
        if spec.motion or len(layout.sweep.runs) > 1 or inputs[-1] - inputs[0] < design.period - 1e-6:
            name = "the input" if spec.running == INPUT else spec.running
            yield f"{name} {spec.drive.span_text(inputs[0], inputs[-1])}" + f" in {spec.motion}" * bool(spec.motion)


def loose_kit(subject: Subject, parts: Parts) -> Kit:
    """The plates alone, in no order, with holes and slots at their nominal sizes."""
    layout, plates = laid_out(spans := spans_for(subject), parts), []
    for link, blank in layout.blanks.items():
        heights, blocks = (0.0, parts.thickness_of(link)), list(blank.blocks)
        holes = [Hole(name, *disc, "nominal") for name, disc in blank.holes.items()]
        shape = _slotted(blank.piece.outline, [slot.opening() for slot in blank.slots])
        if (
            len(blocks) == 1
            and not (blank.slots or blank.marks)
            and all(abs(one.centre - blocks[0].centre) < 1e-6 * blank.width for one in holes)
        ):
            shape = _slotted(blocks.pop().block.core, [])  # the link is the block, and rides on its pin
        for slot in blocks:
            holes += (dowels := [Hole("dowel", *disc, "nominal") for disc in slot.dowels])
            plates.append(Plate(slot.block.name, "block", link, _slotted(slot.block.core, []), dowels, [], 0, heights))
        if link != FRAME or holes or blank.slots:
            plates.append(
                Plate(
                    link, "frame" if link == FRAME else "link", link, shape, holes, [*blank.marks.items()], 0, heights
                )
            )
    warnings = [*_warnings(spans, layout), *layout.faults]
    return Kit(layout.sweep.design, parts, 0, plates, [], [], [], _shown_at(subject, spans), warnings)


def _shown_at(subject: Subject, spans: list[Span]) -> float:
    if (first := subject.during(None).first_target) is not None:
        return first
    motion = motion_of(spans[0].design, 73, spans[0][1:])
    return float(motion.inputs[motion.clearest()])


def _warnings(spans: list[Span], layout: Layout) -> Iterator[str]:
    for design, start, stop in spans:
        label = f"in the motion {design.spec.motion}, " if design.spec.motion else ""
        yield from (label + warning for warning in warnings_of(design, examine(design, start, stop)))
    yield from layout.sweep.warnings
    yield from omissions(layout)


def _slotted(outline: BaseGeometry, openings: Sequence[BaseGeometry]) -> shapely.Polygon:
    """What slots that cross enclose would fall out, and is left out."""
    rest = outline.difference(shapely.union_all(openings)) if openings else outline
    shape = max(shapely.get_parts(rest), key=lambda one: one.envelope.area)
    return shapely.orient_polygons(shape.simplify(1e-9 * math.sqrt(shape.area)))  # type: ignore[no-any-return]


class _Fitter:
    def __init__(self, stack: Stack) -> None:
        self.stack, self.layout, self.parts = stack, stack.layout, stack.layout.parts
        self.design, self.sides = stack.layout.sweep.design, stack.sides
        self.fixings = fixings_of(stack)
        thickest = [
            max((self.layout.thickness_of(name) for name, own in stack.layers.items() if own == layer), default=0)
            or self.parts.thickness_of(FRAME)
            for layer in range(self.sides[0] and 1, max(self.sides[-1], stack.count) + 1)
        ]
        floors = accumulate((one + self.parts.gap_used for one in thickest), initial=0.0)
        self.heights = {
            layer: (floor, floor + one)
            for layer, (floor, one) in enumerate(zip(floors, thickest, strict=False), self.sides[0] and 1)
        }

    def _heights(self, name: str, layer: int) -> Heights:
        return self.heights[layer][0], self.heights[layer][0] + self.layout.thickness_of(name)

    def _frame_name(self, side: int) -> str:
        return FRAME if len(self.sides) == 1 else f"{FRAME} {'in front' if side else 'behind'}"

    def _carriers(self, post: Post) -> dict[str, Heights]:
        """The plates, blocks and struts that a post goes through, from the back."""
        found = {}
        for name in post.carriers:
            for layer in self._layers(post, name):
                is_block = post.slot and name == post.slot.guide
                own = (
                    post.slot.block.name
                    if post.slot and is_block
                    else self._frame_name(layer)
                    if name == FRAME
                    else name
                )
                found[own] = self._heights(name, layer)
        return dict(sorted(found.items(), key=lambda item: item[1]))

    def _layers(self, post: Post, carrier: str) -> list[int]:
        return (
            [side for side in self.sides if side in self.stack.spans[post]]
            if carrier == FRAME
            else [self.stack.layers[carrier]]
        )

    def _driven(self, post: Post) -> str | None:
        """The link that a motor turns by this pin, unless the spec presses the pin in or a hand does the work."""
        if any(self.parts.pins[name].pressed_in for name in post.points if name in self.parts.pins):
            return None
        drives, is_by_hand = self.design.linkage.drives, bool(self.design.spec.loads.hand)
        motors = (one for name, one in drives.items() if isinstance(one, Motor) and not (is_by_hand and name == INPUT))
        links = (motor.against if motor.link == FRAME else motor.link for motor in motors if motor.pin in post.points)
        return next((link for link in links if link in self.layout.blanks), None)

    def _holders(self, post: Post) -> tuple[str, ...]:
        """A shaft is keyed to its crank. A pin is pressed into the frame, or else the rearmost link that has a hole."""
        if post.slot:
            return tuple(self._carriers(post))
        holed = [link for link, blank in self.layout.blanks.items() if post.piece.name in blank.holes]
        given = (self.parts.pins[name].pressed_in for name in post.points if name in self.parts.pins)
        rearmost = sorted(holed, key=lambda link: self.stack.layers.get(link, 0))
        holder = next((link for link in (self._driven(post), *given, *rearmost) if link in holed), None)
        return (self._frame_name(self._layers(post, FRAME)[0]),) if holder == FRAME else (holder,) if holder else ()

    def _play(self, diameter: float, points: Sequence[str] = ()) -> float:
        """From `clearances`, from `parts`, or else 0.1 mm."""
        spec = self.design.spec
        own = next((spec.clearances[name] for name in points if name in spec.clearances), None)
        loose = own or (spec.clearances.get("all") if points and self.parts.running_fit is None else None)
        if loose:
            return loose.mean(spec.units)
        usual = min(diameter / 40, 1e-4 / METRES_PER_UNIT[spec.units] if spec.units else math.inf)
        return usual if self.parts.running_fit is None else self.parts.running_fit

    def _hole(self, post: Post, plate: str, centre: complex) -> Hole:
        name, size = "dowel" if post.slot else post.piece.name, post.diameter
        if plate not in self._holders(post):
            return Hole(name, centre, size + self._play(size, post.points), "running")
        if self._driven(post):
            return Hole(name, centre, size, "keyed", FLAT * size)
        units = self.design.spec.units
        usual = min(size / 200, 2e-5 / METRES_PER_UNIT[units] if units else math.inf)
        return Hole(name, centre, size - (usual if self.parts.press_fit is None else self.parts.press_fit), "press")

    def _holes(self, blank: Blank, plate: str) -> Iterator[Hole]:
        for post in (post for post in self.layout.posts if plate in self._carriers(post)):
            if post.slot:
                yield from (self._hole(post, plate, centre) for centre, _ in post.slot.dowels)
            elif post.piece.name in blank.holes:
                yield self._hole(post, plate, blank.holes[post.piece.name][0])

    def _opening(self, slot: Slot) -> BaseGeometry:
        return slot.opening(self._play(slot.width, [] if slot.dowel else [slot.point]), self.parts.clearance_used / 2)

    def _post_of(self, slot: Slot) -> Post:
        return next(
            post for post in self.layout.posts if post.slot is slot or (not slot.dowel and slot.point in post.points)
        )

    def plates(self) -> Iterator[Plate]:
        for link, blank in self.layout.blanks.items():
            if link != FRAME:
                layer, holes = self.stack.layers[link], list(self._holes(blank, link))
                shape = _slotted(self.stack.pieces[link].outline, list(map(self._opening, blank.slots)))
                marks = [(name, at) for name, at in blank.marks.items() if shape.intersects(hull(at))]
                yield Plate(link, "link", link, shape, holes, marks, layer, self._heights(link, layer))
            for slot in (slot for slot in blank.slots if slot.dowel):
                post, name = self._post_of(slot), slot.block.name
                layer, holes = (
                    self._layers(post, link)[0],
                    [self._hole(post, name, centre) for centre, _ in slot.dowels],
                )
                yield Plate(
                    name,
                    "block",
                    slot.link,
                    _slotted(slot.block.core, []),
                    holes,
                    [],
                    layer,
                    self._heights(link, layer),
                )

    def frames(self) -> Iterator[Plate]:
        blank = self.layout.blanks[FRAME]
        size = self.parts.pin + 4 * self._play(self.parts.pin)
        for side in self.sides:
            name, slots = (
                self._frame_name(side),
                [one for one in blank.slots if side in self._layers(self._post_of(one), FRAME)],
            )
            holes = [*self._holes(blank, name), *(Hole("fixing", centre, size, "fixing") for centre in self.fixings)]
            own = replace(
                blank, holes={str(rank): (one.centre, 0) for rank, one in enumerate(holes)}, marks={}, slots=slots
            )
            shape = _slotted(own.piece.outline, list(map(self._opening, slots)))
            marks = [(point, at) for point, at in blank.marks.items() if shape.intersects(hull(at))]
            yield Plate(name, "frame", FRAME, shape, holes, marks, side, self._heights(FRAME, side))

    def rods(self) -> Iterator[Rod]:
        for post, span in self.stack.spans.items():
            passed = list(self._carriers(post).values())
            low, high = passed[0][0], max(top for _, top in passed)
            if post.slot:
                for number, (centre, size) in enumerate(post.slot.dowels, start=1):
                    name = f"dowel {number} of {post.slot.block.name}"
                    yield Rod(name, "dowel", post.slot.link, centre, size, span, (low, high), self._holders(post))
                continue
            link = self._driven(post) or post.piece.link
            centre = next(at for name, at in self.layout.sweep.own[link].items() if name in post.points)
            rod = Rod(
                post.piece.name,
                "pin",
                link,
                centre,
                post.diameter,
                span,
                (low, high),
                self._holders(post),
                points=post.points,
            )
            if self._driven(post):
                # It stands out of the frame, for a motor or a handle.
                stub = 4 * post.diameter * (FRAME in post.carriers)
                heights = (low - stub, high) if span[0] == 0 else (low, high + stub)
                rod = replace(rod, kind="shaft", heights=heights, flat=FLAT * post.diameter)
            yield rod
        for number, centre in enumerate(self.fixings if len(self.sides) > 1 else (), start=1):
            span, heights = (0, self.sides[1]), (0.0, self.heights[self.sides[1]][1])
            yield Rod(f"bolt {number}", "bolt", FRAME, centre, self.parts.pin, span, heights, ())

    def fillers(self, rods: list[Rod]) -> tuple[list[Plate], list[Washer]]:
        """On each rod, a spacer for each layer that has nothing on it, and a washer for what is left."""
        spacers, washers, posts = [], [], [post for post in self.stack.spans for _ in post.piece.corners]
        for rank, rod in enumerate(rods):
            post = posts[rank] if rank < len(posts) else None
            outer = 2 * post.piece.radius if post else self.parts.spacer_of("", [FRAME])
            inner = rod.diameter + (self._play(rod.diameter) if post else 4 * self._play(rod.diameter))
            filled = dict(self._carriers(post).values() if post else (self.heights[side] for side in self.sides))
            for layer in range(rod.layers[0], rod.layers[1]):
                floor, top = self.heights[layer]
                if floor not in filled:
                    disc = _slotted(hull(rod.centre).buffer(outer / 2, quad_segs=QUARTER), [])
                    hole = Hole(rod.name, rod.centre, inner, "running")
                    spacers.append(
                        Plate(
                            f"spacer {inner:g} × {outer:g} × {top - floor:g}",
                            "spacer",
                            rod.link,
                            disc,
                            [hole],
                            [],
                            layer,
                            (floor, top),
                        )
                    )
                heights = filled.get(floor, top), self.heights[layer + 1][0]
                if heights[1] - heights[0] > 1e-9 * top:
                    washers.append(Washer(rod.name, rod.link, rod.centre, inner, outer, heights))
        return spacers, washers

    def struts(self) -> Iterator[Strut]:
        for name, one in self.layout.bought.items():
            assert one.piece.ends
            start, stop = one.piece.paths(self.layout.sweep)
            lengths, layer = (float(abs(stop - start).min()), float(abs(stop - start).max())), self.stack.layers[name]
            yield Strut(
                name,
                one.kind,
                one.piece.ends,
                2 * one.piece.radius,
                lengths,
                layer,
                self._heights(name, layer),
                one.links,
                one.count,
            )
