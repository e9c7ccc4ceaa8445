"""From text to a Spec, with validation errors put in plain words at their line."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from psalm.algebra.terms import Term
from psalm.spec.document import Document, Place, node_of, parse
from psalm.spec.files import read_text
from psalm.spec.goals import MOST_TARGETS
from psalm.spec.inclusion import with_files
from psalm.spec.loops import MOST_LOOPS
from psalm.spec.model import FORMAT_VERSION, Spec
from psalm.spec.phrasing import in_plain_words
from psalm.spec.sliding import sliding_drives
from psalm.spec.units import METRES_PER_UNIT


def read_spec(path: str | Path) -> Spec:
    """Read a spec file and check its form."""
    return parse_spec(read_text(Path(path)), str(path), Path(path).absolute().parent)


def parse_spec(text: str, name: str = "<spec>", folder: Path | None = None) -> Spec:
    """Check the form of a spec given as text. `name` is what errors call it, and `folder` is where its tables are."""
    return spec_of(parse(text, name, folder or Path.cwd()))


def spec_of(document: Document) -> Spec:
    if not isinstance(document.root.content, dict):
        raise document.error((), "this is not a PSALM spec", "Run 'psalm example' for one to start from.")
    version = document.root.child("psalm")
    _check_version(document, version and version.data())
    return _validated(with_files(document, units_of(document), sliding_drives(document)), None)


def with_loops(spec: Spec, sections: Mapping[str, Any], drawn: Mapping[Place, Term]) -> Spec:
    """A sketch with the loops that were found in it. Errors in them point at the sketch.

    `drawn` has each of their numbers that follows a free coordinate.
    """
    document = spec.document
    for key, data in sections.items():
        document = document.grafted((key,), node_of(data, document.find(("sketch",)).line))
    return _validated(document, drawn)


def units_of(document: Document) -> str | None:
    units = str(document.find(("units",)).content).lower() if document.root.child("units") else None
    return units if units in METRES_PER_UNIT else None


def _check_lengths(document: Document) -> None:
    """Refuse a list that is too long before any time goes into its items."""
    goals = [(("synthesis", "goals", index, key), MOST_TARGETS) for index in range(100) for key in ("targets", "curve")]
    for place, most in ((("loops",), MOST_LOOPS), (("four_bar", "poses"), MOST_TARGETS), *goals):
        node = document.exactly(place)
        if node and isinstance(node.content, list) and len(node.content) > most:
            raise document.error(place, f"there are {len(node.content):,} {place[-1]}", f"Use at most {most:,}.")


def _validated(document: Document, drawn: Mapping[Place, Term] | None) -> Spec:
    _check_lengths(document)
    context = {"document": document, "units": units_of(document), "drawn": drawn} | sliding_drives(document)
    try:
        spec = Spec.model_validate(document.root.data(), context=context)
    except ValidationError as error:
        raise in_plain_words(error.errors()[0], document) from None
    _ = spec.dimensions  # Resolving the parameters finds their faults.
    return spec


def _check_version(document: Document, version: object) -> None:
    if version is None:
        raise document.error((), "the format version is missing", f"Begin with 'psalm: {FORMAT_VERSION}'.")
    if not re.fullmatch(rf"\+?0*{FORMAT_VERSION}(\.0*)?", str(version)):
        cause = f"this PSALM reads format version {FORMAT_VERSION}, not {version}"
        raise document.error(("psalm",), cause, f"Write 'psalm: {FORMAT_VERSION}', or upgrade PSALM.")
