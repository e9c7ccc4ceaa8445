"""Which link of a slide has the slot, and its shape, for pictures and parts alike."""

from collections.abc import Collection, Mapping

import numpy as np

from psalm.spec.curves import Points
from psalm.spec.loops import FRAME
from psalm.topology.linkage import Linkage, Slide


def swept_box(start: complex, stop: complex, axis: complex, overhang: float, half_width: float) -> Points:
    along, across = overhang * axis, half_width * 1j * axis
    return np.array([start - along - across, stop + along - across, stop + along + across, start - along + across])


def roles(linkage: Linkage, slide: Slide, own: Mapping[str, Points], bearings: Collection[str]) -> tuple[str, str, str]:
    """The link that runs, its point that does, and the link with the slot, given the `own` points of the two.

    The longer has the slot, whichever the spec calls the guide.
    """
    sizes = [np.abs(np.subtract.outer(own[link], own[link])).max() for link in (slide.link, slide.guide)]
    alike = abs(sizes[0] - sizes[1]) <= 1e-7 * max(sizes) + 1e-12 * max(np.abs(one).max() for one in own.values())
    on_slider = slide.guide != FRAME and (FRAME in linkage.points[slide.origin] if alike else sizes[0] > sizes[1])
    bearing = next((link for link in (slide.link, slide.guide) if link in bearings), None)
    on_slider = bearing == slide.guide if bearing else on_slider
    return (slide.guide, slide.guide_point, slide.link) if on_slider else (slide.link, slide.origin, slide.guide)
