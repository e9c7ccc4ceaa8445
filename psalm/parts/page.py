"""The page of assembly: one file to print, with no script."""

from collections.abc import Iterable
from importlib.resources import files
from xml.etree.ElementTree import Element, SubElement, tostring

from psalm.errors import listed
from psalm.output.text import counted, number, printable
from psalm.parts.assembled import Assembled
from psalm.parts.bill import Item
from psalm.parts.instructions import instructions
from psalm.parts.kit import Kit
from psalm.parts.pictures import layer_picture, rod_picture, side_picture

_NOTES = (
    "Work from the back to the front, with every engraved face towards you: a part that is turned over is mirrored.",
    "Pins end flush. Nothing is drawn to keep an outermost link on a pin that it turns on, or a block in its slot: "
    "add a cap, a clip or a collar, and cut a pin longer for it only where that passes no other part.",
    "Spacers and washers are named by bore × outside × thickness. The holes marked 'fixing' take the frame's bolts.",
    "Cut one hole of each fit first, and try it on your pins.",
)


def assembly_page(kit: Kit, bill: list[Item], warnings: list[str]) -> str:
    machine, spec, parts = Assembled(kit), kit.design.spec, kit.parts
    root = Element("html", lang="en")
    head, body = SubElement(root, "head"), SubElement(root, "body")
    SubElement(head, "meta", charset="utf-8")
    SubElement(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    _add(head, "title", f"{spec.title}: assembly")
    SubElement(head, "style").text = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    _add(body, "h1", spec.title)
    kerf = f"allow for a kerf of {number(parts.kerf)}" if parts.kerf else "do not allow for a kerf"
    facts = f"The links lie in {counted(kit.layers, 'layer')}. Sizes are in {spec.units}."
    _add(body, "p", f"{facts} On the sheets, red is cut and blue is marked. They {kerf}.")
    limits = f"The layers and the slots allow only for {listed(kit.limits)}. Nothing is drawn to stop it there."
    _list(body, "ul", [limits, *_NOTES] if kit.limits else _NOTES)
    if warnings:
        _list(_section(body, "Warnings", "warnings"), "ul", warnings)
    _bill(_section(body, "Bill of materials"), bill)
    stack = _section(body, "The stack from the side")
    _add(
        stack, "p", "The front is at the top, and thicknesses have their own scale. A dot marks what holds a pin fast."
    )
    distinct = {(rod.kind, rod.points, rod.held_by, rod.heights): rod for rod in reversed(kit.rods)}
    stack.append(side_picture(machine))
    SubElement(stack, "div", {"class": "rods"}).extend(rod_picture(machine, rod) for rod in reversed(distinct.values()))
    for count, (layer, lines) in enumerate(instructions(machine).items(), start=1):
        step = SubElement(body, "section", {"class": "step"})
        words = SubElement(step, "div")
        _add(words, "h2", f"Step {count}: layer L{layer}")
        _list(words, "ol", lines)
        step.append(layer_picture(machine, layer))
    _add(body, "p", f"The pictures show it from the front, at the input {spec.drive.text(kit.shown_at)}.")
    return f"<!doctype html>\n{tostring(root, encoding='unicode', method='html')}\n"


def _bill(parent: Element, bill: list[Item]) -> None:
    table = SubElement(parent, "table")
    headings = SubElement(SubElement(table, "thead"), "tr")
    for heading in ("Count", "Kind", "Name", "Size", "Layers", "Note"):
        _add(headings, "th", heading)
    rows = SubElement(table, "tbody")
    for item in bill:
        row = SubElement(rows, "tr")
        sizes = [f"Ø{number(item.diameter)}"] if item.diameter else []
        sizes += [number(size) for size in (item.length, item.width, item.thickness) if size]
        size = " × ".join(sizes) + (f", bore {number(item.bore)}" if item.bore else "")
        for cell in (str(item.quantity), item.kind, item.name, size, item.layers, item.note or item.sheet):
            _add(row, "td", cell)


def _section(parent: Element, title: str, kind: str = "") -> Element:
    section = SubElement(parent, "section", {"class": kind} if kind else {})
    _add(section, "h2", title)
    return section


def _list(parent: Element, tag: str, lines: Iterable[str]) -> None:
    items = SubElement(parent, tag)
    for line in lines:
        _add(items, "li", line)


def _add(parent: Element, tag: str, words: str) -> None:
    SubElement(parent, tag).text = printable(words)
