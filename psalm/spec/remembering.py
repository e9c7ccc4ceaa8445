"""One command asks many times for the same spec's linkage, plan and design. None of those changes once it is made."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


class _Itself:
    """A key that equals only one that holds the very same object, and keeps that alive."""

    def __init__(self, held: object) -> None:
        self.held = held

    def __hash__(self) -> int:
        return id(self.held)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Itself) and other.held is self.held


def remembered(function: Function) -> Function:
    """Keep the last few results, by the identity of the first argument and the values of the rest."""
    kept = lru_cache(maxsize=8)(lambda first, *rest: function(first.held, *rest))
    return cast(Function, wraps(function)(lambda first, *rest: kept(_Itself(first), *rest)))
