from pathlib import Path

import pytest

from psalm.editor.file import SpecFile
from psalm.editor.session import Session
from psalm.errors import PsalmError
from tests.page.conftest import browser  # noqa: F401


class Desk:
    """A spec that is edited as the page edits it, with no browser."""

    def __init__(self, session, text):
        self.session, self.text, self.at, self.notes = session, text, None, []
        self.view = session.show(text, lean=True).get("view")

    def turn_to(self, at):
        self.at, self.view = at, self.session.show(self.text, at=at, lean=True)["view"]
        return self

    def do(self, do, motion=None, **given):
        shown = self.session.show(self.text, {"do": do} | given, at=self.at, motion=motion, lean=True)
        self.text, self.view, self.notes = shown["text"], shown["view"], shown["notes"]
        self.at = None if self.view["isHome"] else self.view.get("at")
        return self

    def refusal(self, do, **given):
        with pytest.raises(PsalmError) as refused:
            self.do(do, **given)
        return refused.value

    def move(self, joint, to, **options):
        return self.do("move", joint=joint, to=[to.real, to.imag], **options)

    def chain(self, *points):
        for ends in zip(points, points[1:], strict=False):  # noqa: RUF007
            self.do("link", spots=[self.spot(end) for end in ends])
        return self

    def spot(self, place, **more):
        point = self.points[place] if isinstance(place, str) else place
        return {"x": point.real, "y": point.imag} | ({"joint": place} if isinstance(place, str) else more)

    @property
    def points(self):
        """As the page would draw them."""
        assembly = self.view["assembly"]
        pairs = zip(assembly["points"], assembly["outputs"], strict=False)
        return {one["name"]: complex(*(part[assembly["start"]] for part in own["series"][0])) for one, own in pairs}

    @property
    def lacks(self):
        return " ".join(one["text"] for one in self.view["missing"] + self.view["faults"])


@pytest.fixture
def desk(tmp_path):
    return lambda text="psalm: 1\nunits: mm\n": Desk(Session(SpecFile(Path(tmp_path / "spec.yaml"))), text)
