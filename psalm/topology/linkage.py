"""The one model of a linkage: its links, its joints and the order in which it is built.

It holds no numbers. Dimensions are indexes into the spec's table, so one linkage serves every design.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from psalm.algebra.linear import Form
from psalm.spec.actuators import INPUT
from psalm.spec.document import Place
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec

DYAD_JOINTS = {1: "RRR", 2: "RPR", 3: "RPR", 4: "RRP", 5: "PRR", 6: "RPP", 7: "PPR", 8: "PRP"}

DYAD_GUIDES = {
    1: ("bar", "bar"),
    2: ("partner", "bar"),
    3: ("bar", "partner"),
    4: ("bar", "known"),
    5: ("known", "bar"),
    6: ("partner", "known"),
    7: ("known", "partner"),
    8: ("known", "known"),
}
"""How each arc of a dyad moves: it is a bar, or slides on its partner, or slides on a link already known."""


@dataclass(frozen=True)
class Offset:
    """A point fixed in a link: `base` plus `sign` times a vector in the link's axes.

    The vector is (length, angle) if `polar`, else (x, y). A missing slot is 0, and a missing base the origin.
    """

    point: str
    base: str | None
    link: str
    sign: int
    polar: bool
    slots: tuple[int, int | None]


@dataclass(frozen=True)
class Bar:
    """The first arc of a link that does not slide. `length` is its slot."""

    link: str
    ends: tuple[str, str]
    length: int

    @property
    def name(self) -> str:
        return "-".join(self.ends)


@dataclass(frozen=True)
class Slide:
    """A sliding arc. `origin` is the end that moves with `link`; the other is a point of `guide`."""

    link: str
    ends: tuple[str, str]
    guide: str
    angle: int
    origin: str
    place: Place

    @property
    def name(self) -> str:
        return "-".join(self.ends)

    @property
    def guide_point(self) -> str:
        return self.ends[1 - self.ends.index(self.origin)]


@dataclass(frozen=True)
class Span:
    """The way across one or more links that move as one, where that is no link's first arc."""

    link: str
    ends: tuple[str, str]

    @property
    def name(self) -> str:
        return "-".join(self.ends)


@dataclass(frozen=True)
class Motor:
    """It turns `link` against another link, about the pin that they share."""

    link: str
    against: str
    pin: str


@dataclass(frozen=True)
class Cylinder:
    """A barrel and the driven slide in it, between two pins: first the barrel's."""

    slide: Slide
    ends: tuple[str, str]


@dataclass(frozen=True)
class Pair:
    """A pin, by its name, or a slide, on the way from one link to another."""

    links: tuple[str, str]
    by: str | Slide

    @property
    def slide(self) -> Slide | None:
        return self.by if isinstance(self.by, Slide) else None

    @property
    def points(self) -> tuple[str, str]:
        """Where it is on each link."""
        if isinstance(self.by, str):
            return self.by, self.by
        origin, fixed = self.by.origin, self.by.guide_point
        return (origin, fixed) if self.links[0] == self.by.link else (fixed, origin)


@dataclass(frozen=True)
class Driven:
    """A joint that a motor, a cylinder or gears set. `amount` is the slide's length, or the second link's turn.

    The names in a form are ("drive", name), ("slot", index), ("root", loop, rank), and ("turn", link, other), which is
    the angle of one link from another where that is already known.
    """

    pair: Pair
    amount: Form


@dataclass(frozen=True)
class Group:
    """The links that some loops place together. `bodies` each move as one by then, and the first places the rest.

    It is `rigid` if its links cannot move on one another, whatever the actuators do.
    """

    loops: range
    bodies: tuple[tuple[str, ...], ...]
    pairs: tuple[Pair, ...]
    rigid: bool

    @property
    def loop(self) -> int:
        """The last, by which it is known."""
        return self.loops[-1]

    @property
    def links(self) -> list[str]:
        """Those at its joints, other than the first body's."""
        return list(dict.fromkeys(link for pair in self.pairs for link in pair.links if link not in self.bodies[0]))

    @property
    def slides(self) -> list[Slide]:
        return [pair.slide for pair in self.pairs if pair.slide]

    @property
    def transmits(self) -> bool:
        """Whether it has a transmission angle."""
        return not self.rigid

    @property
    def has_spare(self) -> bool:
        """Whether its joints give more equations than it has unknowns."""
        return False


@dataclass(frozen=True)
class Dyad(Group):
    """Two bodies and three joints, in the loop's order. `closure` is None where synthesis is to choose.

    It is `plain` if the loop crosses each body by the first arc of one link, from the frame's side and back to it.
    """

    type: int
    arcs: tuple[Bar | Slide | Span, Bar | Slide | Span]
    closure: int | None
    plain: bool

    @property
    def joints(self) -> tuple[str, str, str]:
        """The first, middle and last joint."""
        return self.pairs[0].points[0], self.arcs[0].ends[1], self.pairs[2].points[1]

    @property
    def bars(self) -> list[Bar | Span]:
        """With none, it has only one assembly."""
        return [arc for arc in self.arcs if not isinstance(arc, Slide)]


@dataclass(frozen=True)
class Tie(Group):
    """Two bodies with more joints between them than they need. It adds no constraint, or else it locks the linkage."""

    @property
    def transmits(self) -> bool:
        return False

    @property
    def has_spare(self) -> bool:
        return True


@dataclass(frozen=True)
class Higher(Group):
    """A group that has no closed form. `turns` gives each further body's angle from the first's, by their first links.

    Its unknowns are the angles of the `turning` links, and then the lengths of its slides. `closure` guesses them.
    """

    turns: tuple[Form, ...]
    turning: tuple[str, ...]
    closure: tuple[float, ...] | None

    @property
    def unknowns(self) -> list[str]:
        """Their names in a spec."""
        return [*self.turning, *(slide.name for slide in self.slides)]

    @property
    def has_spare(self) -> bool:
        return len(self.unknowns) < 2 * len(self.loops)


@dataclass(frozen=True)
class Linkage:
    """`links` gives each link's points, its origin first, and `first_arcs` the arc that sets each moving link's x axis.

    `stages` gives the order of solving. `drives` has the input and each actuator, of which one is `running`.
    """

    links: Mapping[str, tuple[str, ...]]
    first_arcs: Mapping[str, Bar | Slide]
    offsets: tuple[Offset, ...]
    stages: tuple[Driven | Group, ...]
    drives: Mapping[str, Motor | Slide]
    running: str
    wraps: bool  # whether inputs that are a turn apart are the same

    @property
    def driver(self) -> Motor | Slide:
        return self.drives[self.running]

    @property
    def input_pivot(self) -> str:
        """The crank's, or else the frame's first point."""
        motor = self.drives[INPUT]
        return motor.pin if isinstance(motor, Motor) and motor.against == FRAME else self.links[FRAME][0]

    @property
    def crank(self) -> str | None:
        """The link whose angle is the input, if there is one."""
        return self.driver.link if isinstance(self.driver, Motor) and self.driver.against == FRAME else None

    @cached_property
    def cylinders(self) -> list[Cylinder]:
        found = []
        for slide in (drive for drive in self.drives.values() if isinstance(drive, Slide)):
            barrel = self.first_arcs.get(slide.guide)
            if isinstance(barrel, Bar) and slide.guide_point in barrel.ends:
                ends = barrel.ends[1 - barrel.ends.index(slide.guide_point)], slide.origin
                found += [Cylinder(slide, ends)] * (set(ends) <= self.pins.keys())
        return found

    @cached_property
    def groups(self) -> list[Group]:
        return [stage for stage in self.stages if isinstance(stage, Group)]

    @cached_property
    def dyads(self) -> list[Dyad]:
        return [stage for stage in self.stages if isinstance(stage, Dyad)]

    def during(self, spec: Spec) -> "Linkage":
        """With the actuator running that does in this spec's motion."""
        return replace(self, running=spec.running, wraps=spec.drive.wraps)

    @cached_property
    def blocks(self) -> list[list[str]]:
        """The moving links, in the sets in which they come to be placed against the frame."""
        bodies, blocks = {link: [link] for link in self.links}, []
        for stage in self.stages:
            leaders = stage.pair.links if isinstance(stage, Driven) else [body[0] for body in stage.bodies]
            base, *others = sorted((bodies[link] for link in leaders), key=lambda body: body[0] != FRAME)
            new = [link for body in others for link in body]
            blocks += [new] * (base[0] == FRAME)
            base += new
            bodies |= dict.fromkeys(new, base)
        return blocks

    @cached_property
    def by_loop(self) -> list[Group]:
        return [group for group in self.groups for _ in group.loops]

    @property
    def output_group(self) -> Group | None:
        """The last that moves, whose links are the output if the spec names none."""
        return next((group for group in reversed(self.groups) if group.transmits), None)

    @property
    def output_link(self) -> str:
        """A dyad's second, or else one that turns on the frame if there is any."""
        group = self.output_group
        if isinstance(group, Dyad):
            return group.arcs[1].link
        hinged = [link for link in (group.links if group else ()) if set(self.links[link]) & set(self.pivots)]
        return (hinged or (group.links if group else self.moving_links))[-1]

    @property
    def crank_dyad(self) -> Dyad | None:
        """The first loop's, if that is a plain one from the crank to the frame."""
        first = self.groups[0] if self.groups and self.crank else None
        if isinstance(first, Dyad) and first.plain and not first.rigid:
            ends = {first.pairs[0].links[0], first.pairs[2].links[1]}
            crank = self.first_arcs[str(self.crank)]
            return first if ends == {FRAME, self.crank} and crank.ends[0] == self.input_pivot else None
        return None

    @cached_property
    def forms(self) -> list[Form]:
        """Those that give the driven joints, and the angles of the higher groups' bodies."""
        higher = [form for stage in self.stages if isinstance(stage, Higher) for form in stage.turns]
        return [*(stage.amount for stage in self.stages if isinstance(stage, Driven)), *higher]

    @cached_property
    def has_part_turns(self) -> bool:
        """Whether a whole turn of some link that gears follow may turn another by part of one."""
        return any(
            abs(rate - round(rate)) > 1e-9 for form in self.forms for name, rate in form.items() if name[0] == "turn"
        )

    def has_spare(self, gears: int) -> bool:
        """Whether some of its links, or of that many pairs of gears, add no constraint."""
        joints = sum(len(links) - 1 for links in self.pins.values()) + len(self.slides)
        return 3 * len(self.moving_links) - 2 * joints - gears < len(self.drives)

    @property
    def closures(self) -> list[int | None]:
        """Of each loop. One that is not a dyad's counts as 1."""
        return [group.closure if isinstance(group, Dyad) else 1 for group in self.by_loop]

    @cached_property
    def slides(self) -> list[Slide]:
        return [arc for arc in self.first_arcs.values() if isinstance(arc, Slide)]

    @cached_property
    def points(self) -> dict[str, list[str]]:
        """Every named point, with the links that carry it."""
        carriers: dict[str, list[str]] = {}
        for link, points in self.links.items():
            for point in points:
                carriers.setdefault(point, []).append(link)
        return carriers

    @cached_property
    def pins(self) -> dict[str, list[str]]:
        """The points that join two or more links."""
        return {point: links for point, links in self.points.items() if len(links) > 1}

    @property
    def pivots(self) -> list[str]:
        return [pin for pin in self.links[FRAME] if pin in self.pins]

    @property
    def moving_links(self) -> list[str]:
        return [link for link in self.links if link != FRAME]

    @property
    def moving_points(self) -> list[str]:
        return [point for point, links in self.points.items() if FRAME not in links]

    @property
    def traced_points(self) -> list[str]:
        """The moving points that are no part of any joint."""
        ends = {end for slide in self.slides for end in slide.ends}
        return [point for point in self.moving_points if point not in self.pins and point not in ends]
