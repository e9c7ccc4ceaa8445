"""Lets a result show itself in a notebook, without knowing how pictures are drawn."""

from collections.abc import Callable
from typing import Any, ClassVar


class Pictured:
    draw: ClassVar[Callable[[Any], str]]
    """Makes the SVG. The package sets it, since only the top of the package may know of everything."""

    def _repr_svg_(self) -> str:
        return Pictured.draw(self)
