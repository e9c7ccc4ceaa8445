"""Write plain data as a spec that is neat enough to edit: one arc, point or target to a line."""

import math
from typing import Any

import yaml

from psalm.spec.model import Spec
from psalm.spec.reader import parse_spec

_ON_ONE_LINE = {"arcs", "points", "targets", "poses", "keep_out"}
_WIDTH = 100


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)


def to_yaml(data: dict[str, Any]) -> str:
    root = _Dumper(None, sort_keys=False).represent_data(data)  # type: ignore[arg-type]
    _lay_out(root, top=True)
    return str(yaml.serialize(root, Dumper=_Dumper, allow_unicode=True, width=10**6))


def spec_from_data(data: dict[str, Any], name: str) -> Spec:
    return parse_spec(to_yaml(data), name)


def with_numbers(data: Any) -> Any:
    """A section as it was read, with its plain numbers as numbers again."""
    if isinstance(data, dict):
        return {key: with_numbers(value) for key, value in data.items()}
    if isinstance(data, list):
        return list(map(with_numbers, data))
    if data in ("true", "false"):
        return data == "true"
    try:
        number = float(data)
        return data if not math.isfinite(number) or "_" in data else int(number) if number.is_integer() else number
    except ValueError:
        return data


def _lay_out(node: yaml.Node, top: bool = False) -> None:
    if isinstance(node, yaml.SequenceNode):
        node.flow_style = not any(isinstance(item, yaml.MappingNode) for item in node.value)
        for item in node.value:
            _lay_out(item, top=True)
    elif isinstance(node, yaml.MappingNode):
        node.flow_style = not top and _length(node) < _WIDTH and not any(_is_listing(child) for _, child in node.value)
        for key, child in node.value:
            _lay_out(child)
            if key.value in _ON_ONE_LINE and _is_listing(child):
                for item in child.value:
                    item.flow_style = True
            if key.value == "frame" and isinstance(child, yaml.MappingNode):
                for _, position in child.value:
                    position.flow_style = True


def _is_listing(node: yaml.Node) -> bool:
    return isinstance(node, yaml.SequenceNode) and any(isinstance(item, yaml.MappingNode) for item in node.value)


def _length(node: yaml.Node) -> int:
    if isinstance(node, yaml.ScalarNode):
        return len(node.value) + 2
    parts = node.value if isinstance(node, yaml.SequenceNode) else [part for pair in node.value for part in pair]
    return sum(map(_length, parts))
