"""Synthesis as users call it: its designs carry what `forces` would say of their loads."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import ParamSpec

from psalm.synthesis import synthesize as unloaded
from psalm.synthesis.verifier.result import Result

Arguments = ParamSpec("Arguments")


def with_load_warnings(result: Result) -> Result:
    """Such as that friction jams the linkage."""
    spec = result.spec
    if not (spec.friction or spec.loads.formulas or spec.loads.hand or spec.loads.payloads):
        return result
    from psalm.dynamics.duty import load_warnings  # most specs never need it

    others = list(map(with_load_warnings, result.alternatives))
    return replace(result, warnings=[*result.warnings, *load_warnings(spec)], alternatives=others)


def _warning(find: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(find)
    def found(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        return with_load_warnings(find(*arguments, **options))

    return found


synthesize = _warning(unloaded.synthesize)
synthesize.__module__ = __name__  # so that it can be pickled, to run in another process
