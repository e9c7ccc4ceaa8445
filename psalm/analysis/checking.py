"""Load a spec and check all of it: its form, its loops and its goals."""

from dataclasses import dataclass
from pathlib import Path

from psalm.errors import SpecError
from psalm.kinematics.design import Design
from psalm.kinematics.grashof import four_bar_type
from psalm.kinematics.plan import make_plan
from psalm.measures.formulas import Reader
from psalm.measures.model import Model
from psalm.spec.model import Spec
from psalm.spec.reader import parse_spec, read_spec
from psalm.synthesis.asked.requirements import demands_of
from psalm.synthesis.asked.validation import check_synthesis
from psalm.topology.builder import build_linkage, with_loops_found
from psalm.topology.doubts import doubts
from psalm.topology.graph import LinkGraph
from psalm.topology.linkage import Linkage


@dataclass(frozen=True)
class Check:
    """The structure of a valid spec. `linkage` is None if the spec only asks for one."""

    spec: Spec
    linkage: Linkage | None
    links: int
    joints: int
    loops: int
    dof: int
    dyad_types: tuple[int, ...]
    four_bar_type: str | None

    @property
    def warnings(self) -> list[str]:
        return doubts(self.spec)


def load(path: str | Path) -> Spec:
    """Read and check a spec file. Raises SpecError, with the file, line, cause and mend."""
    return check(read_spec(path)).spec


def loads(text: str, name: str = "<spec>", *, folder: str | Path = ".") -> Spec:
    """Read and check a spec given as YAML text. `name` is what errors call it, and `folder` is where its tables are."""
    return check(parse_spec(text, name, Path(folder).absolute())).spec


def check(spec: Spec) -> Check:
    """Count a spec's links, joints and loops, and classify its dyads."""
    if spec.four_bar:
        return Check(spec, None, links=4, joints=4, loops=1, dof=1, dyad_types=(1,), four_bar_type=None)
    spec = with_loops_found(spec)
    if spec.search and not spec.loops:
        links = spec.search.links
        return Check(spec, None, links, 3 * links // 2 - 2, links // 2 - 1, 1, (1,) * (links // 2 - 1), None)
    linkage = build_linkage(spec)
    if spec.synthesis:
        check_synthesis(spec, spec.synthesis, linkage)
    if spec.formulas:
        _check_formulas(spec, linkage)
    graph = LinkGraph(linkage.links, linkage.slides)
    counts = graph.link_count, graph.joint_count, graph.independent_loops, graph.mobility
    return Check(spec, linkage, *counts, tuple(dyad.type for dyad in linkage.dyads), _first_loop_type(spec, linkage))


def _check_formulas(spec: Spec, linkage: Linkage) -> None:
    model = Model(spec, linkage, make_plan(linkage, len(spec.dimensions.slots)))
    reader = Reader(model)
    for name in spec.measures:
        reader.named(name)
    if spec.synthesis:
        demands_of(model, spec.synthesis)


def _first_loop_type(spec: Spec, linkage: Linkage) -> str | None:
    try:
        values = spec.dimensions.values()
    except SpecError:
        return None
    # The class is the same on either closure.
    return four_bar_type(Design(spec, linkage, make_plan(linkage, len(values)), values, (1,) * len(linkage.dyads)))
