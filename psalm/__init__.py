"""PSALM: analysis and synthesis of planar linkages.

spec = psalm.load("leg.yaml")
psalm.analyze(spec)
psalm.synthesize(spec, seed=0)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from psalm.errors import NoAnswerError, PsalmError, SpecError

if TYPE_CHECKING:
    from psalm.checking import Check, check, load, loads
    from psalm.conversion import convert
    from psalm.fourbar.solve import FourBarResult, design_four_bar
    from psalm.kinematics.analysis import Analysis, analyze
    from psalm.kinematics.tracing import trace
    from psalm.output.cad.export import export
    from psalm.output.drawing.plot import plot
    from psalm.output.page.report import report
    from psalm.spec.model import Spec
    from psalm.spec.rewrite import save
    from psalm.synthesis.result import Result
    from psalm.synthesis.synthesize import synthesize

__all__ = [
    "Analysis",
    "Check",
    "FourBarResult",
    "NoAnswerError",
    "PsalmError",
    "Result",
    "Spec",
    "SpecError",
    "analyze",
    "check",
    "convert",
    "design_four_bar",
    "export",
    "load",
    "loads",
    "plot",
    "report",
    "save",
    "synthesize",
    "trace",
]

# Each name is imported on first use, so that analysis never waits for numba.
_HOMES = {
    "Analysis": "kinematics.analysis",
    "Check": "checking",
    "FourBarResult": "fourbar.solve",
    "Result": "synthesis.result",
    "Spec": "spec.model",
    "analyze": "kinematics.analysis",
    "check": "checking",
    "convert": "conversion",
    "design_four_bar": "fourbar.solve",
    "export": "output.cad.export",
    "load": "checking",
    "loads": "checking",
    "plot": "output.drawing.plot",
    "report": "output.page.report",
    "save": "spec.rewrite",
    "synthesize": "synthesis.synthesize",
    "trace": "kinematics.tracing",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'psalm' has no attribute '{name}'")
    return getattr(import_module(f"psalm.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
