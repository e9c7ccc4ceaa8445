"""The link graph in networkx: mobility, independent loops and Grübler's rules for slides."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

import networkx as nx

from psalm.errors import listed
from psalm.spec.model import Spec
from psalm.topology.linkage import Slide

Vertex = tuple[str, str]


class LinkGraph:
    """Links and joints as vertices, with an edge wherever a link takes part in a joint."""

    def __init__(self, links: Mapping[str, Iterable[str]], slides: Sequence[Slide]) -> None:
        self.slides = slides
        self.graph: nx.Graph[Vertex] = nx.Graph()
        self.graph.add_nodes_from(("link", link) for link in links)
        self.graph.add_edges_from((("link", link), ("pin", point)) for link in links for point in links[link])
        self.graph.remove_nodes_from([pin for pin in self._vertices("pin") if self.graph.degree(pin) < 2])
        for slide in slides:
            self.graph.add_edges_from((("slide", slide.name), ("link", end)) for end in (slide.link, slide.guide))

    def _vertices(self, *kinds: str) -> list[Vertex]:
        return [vertex for vertex in self.graph if vertex[0] in kinds]

    @property
    def link_count(self) -> int:
        return len(self._vertices("link"))

    @property
    def joint_count(self) -> int:
        """Simple joints: a pin through n links counts as n − 1."""
        return sum(self.graph.degree(joint) - 1 for joint in self._vertices("pin", "slide"))

    @property
    def mobility(self) -> int:
        """The degrees of freedom, by Grübler's count."""
        return 3 * (self.link_count - 1) - 2 * self.joint_count

    @property
    def independent_loops(self) -> int:
        return len(nx.cycle_basis(self.graph))

    def check_slides(self, spec: Spec, driven: Collection[object]) -> None:
        """Refuse a linkage that breaks one of the three rules. A driven slide cannot drift."""
        if self.slides:
            if not any(slide in driven for slide in self.slides):
                self._check_neighbouring_slides(spec)
            self._check_parallel_slides(spec, [slide for slide in self.slides if slide not in driven])
            self._check_pins_in_loops(spec)

    def _slides_only(self, link: str) -> bool:
        return all(kind == "slide" for kind, _ in self.graph["link", link])

    def _check_neighbouring_slides(self, spec: Spec) -> None:
        for slide in self.slides:
            pair = (slide.link, slide.guide)
            if all(self._slides_only(link) and self.graph.degree(("link", link)) == 2 for link in pair):
                cause = f"{listed(pair)} each have two slides and no pin, and slide on one another"
                raise spec.error(slide.place, cause, "They could drift freely: make one of the slides a pin.")

    def _check_parallel_slides(self, spec: Spec, slides: Sequence[Slide]) -> None:
        # A sliding link's x axis lies along its own slide, so the others' angles are measured from that.
        for own in slides:
            carried = [slide for slide in slides if slide.guide == own.link]
            angles = [spec.dimensions.fixed_value(slide.angle) for slide in carried]
            for slide, angle in zip(carried, angles, strict=True):
                if is_parallel(angle) and self._slides_only(own.link) and all(map(is_parallel, angles)):
                    cause = f"the slides {own.name} and {slide.name} are parallel, so nothing locates {own.link}"
                    raise spec.error(slide.place, cause, f"Set {slide.name} at an angle to it, such as 90.")

    def _check_pins_in_loops(self, spec: Spec) -> None:
        sliding = self.graph.subgraph(self._vertices("link", "slide"))
        for cycle in nx.cycle_basis(sliding):
            slides = [slide for slide in self.slides if ("slide", slide.name) in cycle]
            cause = f"the slides {listed(slide.name for slide in slides)} form a loop with no pin"
            raise spec.error(slides[-1].place, cause, "Let a pin run in one of them, as a roller does on a wedge.")


def is_parallel(angle: float | None) -> bool:
    return angle is not None and abs((angle + 90) % 180 - 90) < 1e-9
