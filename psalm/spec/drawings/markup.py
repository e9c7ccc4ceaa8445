"""An SVG file as a tree of elements that know their lines and their styles. Nothing outside it is opened."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from psalm.spec.drawings.model import MOST_DRAWING_BYTES, Drawing, Label, Unread
from psalm.spec.files import decoded

_PREFIXES = {"http://www.w3.org/2000/svg": "", "http://www.w3.org/1999/xlink": "", "": ""}
_PREFIXES["http://www.inkscape.org/namespaces/inkscape"] = "inkscape:"
_SIMPLE_SELECTOR = re.compile(r"\*|[.#]?[-\w]+")
_PLACING = {"display", "visibility", "opacity", "transform"}
_PLAIN = "Save it again as plain SVG."


@dataclass
class Element:
    """Names from other namespaces than SVG's have a prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    text: list[str] = field(default_factory=list)

    def descendants(self) -> Iterator["Element"]:
        yield self
        for child in self.children:
            yield from child.descendants()


def parse_markup(drawing: Drawing, content: bytes) -> Element:
    text = decoded(Path(drawing.name), content, only_numbers=True)
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.specified_attributes = True
    opened, references = [Element("", {}, 0)], text.count("&")

    def start(tag: str, attributes: dict[str, str]) -> None:
        drawing.count(len(opened))
        named = {_short(key): value.strip() for key, value in attributes.items()}
        opened.append(Element(_short(tag), named, parser.CurrentLineNumber))
        opened[-2].children.append(opened[-1])

    def entity(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        # Illustrator writes its namespaces as entities, so plain ones must pass.
        if is_parameter or value is None or "&" in value or len(value) * references > MOST_DRAWING_BYTES:
            cause = f"the XML entity '{name[:40]}' names another file or entity, or is too long"
            raise drawing.error(parser.CurrentLineNumber, cause, _PLAIN)

    parser.StartElementHandler, parser.EntityDeclHandler = start, entity
    parser.EndElementHandler = lambda _: opened.pop()
    parser.CharacterDataHandler = lambda data: opened[-1].text.append(data)
    try:
        # Nothing may stand before the declaration, but pasted text often has a blank line there.
        parser.Parse(re.sub(r"\A(\s+)(<\?xml[^>]*>)", r"\2\1", text.rstrip("\x1a\0")), True)
    except expat.ExpatError as error:
        raise drawing.error(error.lineno, f"this is not valid SVG: {expat.ErrorString(error.code)}", _PLAIN) from None
    root = opened[0].children[0]
    if root.tag != "svg":
        raise drawing.error(root.line, f"this is not SVG: it starts with <{root.tag[:40]}>", _PLAIN)
    drawing.elements = 0
    return root


def _short(name: str) -> str:
    space, _, own = name.rpartition(" ")
    return _PREFIXES.get(space, "other:") + own


def _declarations(text: str) -> dict[str, str]:
    pairs = (declaration.partition(":") for declaration in text.lower().split(";"))
    return {key.strip(): value.replace("!important", "").strip() for key, colon, value in pairs if colon}


class Styles:
    """The rules of the file's style sheets that pick by one tag, class or id. `whole` says that there are no others."""

    def __init__(self, drawing: Drawing, root: Element) -> None:
        self.rules: dict[str, dict[str, tuple[int, str]]] = {}
        self.whole = True
        rank = 0
        for sheet in (element for element in root.descendants() if element.tag == "style"):
            text = re.sub(r"/\*.*?(\*/|\Z)", "", "".join(sheet.text), flags=re.DOTALL)
            for selectors, _, body in (rule.partition("{") for rule in text.split("}")):
                rank, declared = rank + 1, _declarations(body.rpartition("{")[2])
                declared = {key: declared[key] for key in (*_PLACING, "fill", "stroke") if key in declared}
                for selector in map(str.strip, selectors.split(",") if declared else ()):
                    if _SIMPLE_SELECTOR.fullmatch(selector):
                        self.rules.setdefault(selector, {}).update({k: (rank, v) for k, v in declared.items()})
                        continue
                    self.whole = False
                    if _PLACING & declared.keys():
                        what = f"the style rule '{selector[:40]}'"
                        drawing.unread.append(Unread(Label(line=sheet.line), what, doubt=True))

    def of(self, element: Element) -> dict[str, str]:
        """Its own properties. Its `transform` attribute is not among them."""
        given = element.attributes
        style: dict[str, str] = {
            key: given[key].lower() for key in ("display", "visibility", "opacity", "fill", "stroke") if key in given
        }
        classes = [f".{name}" for name in given.get("class", "").split()]
        for alike in (["*"], [element.tag], classes, [f"#{given.get('id')}"]):
            ruled = [(rank, key, value) for one in alike for key, (rank, value) in self.rules.get(one, {}).items()]
            style |= {key: value for _, key, value in sorted(ruled)}
        return style | _declarations(given.get("style", ""))
