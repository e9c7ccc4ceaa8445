"""A product's public face as plain data, read in the same way from the release and from today's code."""

import inspect
from collections.abc import Mapping

import click
import pydantic

_NOT_ENTERED = ("design", "spec", "source", "linkage", "stretches", "sensitivity", "best", "result")
"""These are promised, but lead to the model, whose parts are not, or to a `Result`, which is described once."""


def signature(function):
    """Each argument as its name, its kind and, if it has one, its default."""
    return [
        f"{one.name} {one.kind.name.lower()}" + ("" if one.default is one.empty else f" = {one.default!r}")
        for one in inspect.signature(function).parameters.values()
    ]


def members(value, path=""):
    """Each public attribute and method of a returned value and of the records in it. A method has its signature."""
    if not type(value).__module__.startswith("psalm."):
        items = value.values() if isinstance(value, Mapping) else value if isinstance(value, list | tuple) else ()
        return {name: found for item in items for name, found in members(item, f"{path}[]").items()}
    is_model = isinstance(value, pydantic.BaseModel)
    foreign = [base for base in type(value).__mro__ if not base.__module__.startswith("psalm.")]
    inherited = {name for base in foreign for name in dir(base)} - set(getattr(value, "_fields", ()))
    found = {}
    for name in sorted(set(dir(value)) - inherited):
        if name.startswith("_") and name != "_repr_svg_":
            continue
        member = getattr(value, name)
        found[f"{path}.{name}"] = signature(member) if inspect.ismethod(member) else None
        if not is_model and name not in _NOT_ENTERED:
            found |= members(member, f"{path}.{name}")
    return found


def flags(command):
    """Each way to write a flag, with what it takes and its default. Arguments are named by their place."""
    found = set()
    for place, one in enumerate(command.params):
        if isinstance(one, click.Argument):
            found.add(f"argument {place + 1}" + " repeated" * (one.nargs < 0))
            continue
        default = f" = {one.default}" if isinstance(one.default, str | int | float) and not one.is_flag else ""
        takes = "" if one.is_flag else " VALUE" + " repeated" * one.multiple
        found |= {name + takes + default for name in one.opts}
        found |= {f"{name} {choice}" for name in one.opts for choice in getattr(one.type, "choices", ())}
    return sorted(found)


def fields(data, path=""):
    """The path of each field, with the type of each plain value."""
    kinds = {bool: "boolean", int: "number", float: "number", str: "text"}
    if isinstance(data, dict):
        return {path}.union(*(fields(value, f"{path}.{key}") for key, value in data.items()))
    if isinstance(data, list):
        return {path}.union(*(fields(item, f"{path}[]") for item in data))
    return {path} if data is None else {f"{path}: {kinds[type(data)]}"}


def lacking(promised, data):
    """The promised fields that `data` lacks. One that was null may now hold anything."""
    found = fields(data)
    return sorted(set(promised) - found - {field.split(": ")[0] for field in found})
