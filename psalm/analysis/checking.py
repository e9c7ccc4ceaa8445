"""Load a spec and check all of it: its form, its loops and its goals."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from psalm.errors import SpecError
from psalm.kinematics.assembly import examine
from psalm.kinematics.design import Design
from psalm.kinematics.grashof import four_bar_type
from psalm.kinematics.misfit import check_fit
from psalm.kinematics.plan import make_plan
from psalm.kinematics.reach import is_reached, reach_of
from psalm.measures.formulas import Reader
from psalm.measures.model import Model
from psalm.spec.model import Spec
from psalm.spec.reader import parse_spec, read_spec
from psalm.synthesis.asked.requirements import demands_of
from psalm.synthesis.asked.validation import check_synthesis
from psalm.topology.builder import build_linkage
from psalm.topology.doubts import doubts
from psalm.topology.from_sketch import with_loops_found
from psalm.topology.graph import LinkGraph
from psalm.topology.linkage import Linkage
from psalm.topology.shapes import check_bodies_for_four_bar, check_bodies_for_search


@dataclass(frozen=True)
class Check:
    """The structure of a valid spec. `linkage` is None if the spec only asks for one, and `design` if that is open."""

    spec: Spec
    linkage: Linkage | None
    links: int
    joints: int
    loops: int
    dof: int
    dyad_types: tuple[int, ...]
    four_bar_type: str | None
    design: Design | None = field(default=None, repr=False, compare=False)

    @property
    def drawn_at(self) -> float | None:
        """The input's value in the sketch."""
        return self.design.drawn_at if self.design else None

    @property
    def reach(self) -> tuple[float, float] | None:
        """The inputs that it can get to from there. An end that no dead point sets is infinite."""
        return reach_of(self.design) if self.design else None

    @property
    def other_ranges(self) -> list[tuple[float, float]]:
        """Those of its input over which it assembles too, but only if it is taken apart to get there."""
        if self.design is None or self.reach is None:
            return []
        ranges = examine(self.design, self.spec.drive.start, self.spec.drive.stop).ranges
        return [span for span in ranges if not is_reached(self.design, span)]

    @property
    def warnings(self) -> list[str]:
        if not (self.design and self.spec.bodies):
            return doubts(self.spec)
        from psalm.synthesis.verifier.working import clashes_at_work  # few specs need the verifier

        return doubts(self.spec) + clashes_at_work(self.design)


def load(path: str | Path) -> Spec:
    """Read and check a spec file. Raises SpecError, with the file, line, cause and mend."""
    return check(read_spec(path)).spec


def loads(text: str, name: str = "<spec>", *, folder: str | Path = ".") -> Spec:
    """Read and check a spec given as YAML text. `name` is what errors call it, and `folder` is where its tables are."""
    return check(parse_spec(text, name, Path(folder).absolute())).spec


def check(spec: Spec) -> Check:
    """Count a spec's links, joints and loops, and classify its dyads."""
    if spec.motion:
        usual, motion = check(spec.during(None)), spec.motion
        linkage, design = usual.linkage and usual.linkage.during(spec), usual.design and usual.design.during(motion)
        return replace(usual, spec=spec, linkage=linkage, design=design)
    if spec.four_bar:
        check_bodies_for_four_bar(spec)
        return Check(spec, None, links=4, joints=4, loops=1, dof=1, dyad_types=(1,), four_bar_type=None)
    spec = with_loops_found(spec)
    if spec.search and not spec.has_linkage:
        check_bodies_for_search(spec)
        links = spec.search.links
        return Check(spec, None, links, 3 * links // 2 - 2, links // 2 - 1, 1, (1,) * (links // 2 - 1), None)
    linkage = build_linkage(spec)
    if spec.synthesis:
        check_synthesis(spec, spec.synthesis, linkage)
    if spec.formulas or spec.loads.formulas:
        _check_formulas(spec, linkage)
    graph = LinkGraph(linkage.links, linkage.slides)
    counts = graph.link_count, graph.joint_count, graph.independent_loops, len(linkage.drives)
    design = kind = None
    with suppress(SpecError):
        values = spec.dimensions.values()
        # The class is the same on either closure.
        either = Design(spec, linkage, make_plan(linkage, len(values)), values, (1,) * len(linkage.by_loop))
        kind = four_bar_type(either)
        design = Design.unchecked(spec)
    if spec.gears or any(group.has_spare for group in linkage.groups):
        for sample in [design] if design and not spec.dimensions.free else Design.samples(spec, linkage):
            check_fit(sample, sample.course)
    return Check(spec, linkage, *counts, tuple(dyad.type for dyad in linkage.dyads), kind, design)


def _check_formulas(spec: Spec, linkage: Linkage) -> None:
    model = Model(spec, linkage, make_plan(linkage, len(spec.dimensions.slots)))
    reader = Reader(model)
    for name in spec.measures:
        reader.named(name)
    if spec.loads.formulas:
        _ = reader.machine.loading.switches, *reader.machine.loading.point_loads(), *reader.machine.loading.couples()
    if spec.synthesis:
        demands_of(model, spec.synthesis)
