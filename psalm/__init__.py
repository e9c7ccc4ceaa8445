"""PSALM: analysis and synthesis of planar linkages.

spec = psalm.load("leg.yaml")
psalm.analyze(spec)
psalm.synthesize(spec, seed=0)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from psalm.errors import NoAnswerError, PsalmError, SpecError
from psalm.notebooks import Pictured

if TYPE_CHECKING:
    from psalm.analysis.analyze import analyze as analyze
    from psalm.analysis.checking import Check as Check
    from psalm.analysis.checking import check as check
    from psalm.analysis.checking import load as load
    from psalm.analysis.checking import loads as loads
    from psalm.drawing.plot import plot as plot
    from psalm.dynamics.balancing import balance as balance
    from psalm.dynamics.duty import forces as forces
    from psalm.dynamics.synthesis import synthesize as synthesize
    from psalm.dynamics.vibrating import vibration as vibration
    from psalm.editing.conversion import convert as convert
    from psalm.fourbar.solve import FourBarResult as FourBarResult
    from psalm.fourbar.solve import design_four_bar as design_four_bar
    from psalm.kinematics.analysis import Analysis as Analysis
    from psalm.measures.tracing import trace as trace
    from psalm.page.report import report as report
    from psalm.parts.building import Build as Build
    from psalm.parts.building import build as build
    from psalm.parts.export import export as export
    from psalm.spec.model import Spec as Spec
    from psalm.spec.rewrite import save as save
    from psalm.synthesis.verifier.result import Result as Result
    from psalm.tolerance.mutawe import shifted_syntheses as shifted_syntheses
    from psalm.tolerance.study import analyze_tolerances as analyze_tolerances
    from psalm.tolerance.study import propose_tolerances as propose_tolerances
    from psalm.topology.enumeration import topologies as topologies
    from psalm.topology_search.templates import topology_spec as topology_spec
    from psalm.topology_search.tournament import search as search

# Each name is imported on first use, so that analysis never waits for numba.
_HOMES = {
    "Analysis": "kinematics.analysis",
    "Build": "parts.building",
    "Check": "analysis.checking",
    "FourBarResult": "fourbar.solve",
    "Result": "synthesis.verifier.result",
    "Spec": "spec.model",
    "analyze": "analysis.analyze",
    "analyze_tolerances": "tolerance.study",
    "balance": "dynamics.balancing",
    "build": "parts.building",
    "check": "analysis.checking",
    "convert": "editing.conversion",
    "design_four_bar": "fourbar.solve",
    "export": "parts.export",
    "forces": "dynamics.duty",
    "load": "analysis.checking",
    "loads": "analysis.checking",
    "plot": "drawing.plot",
    "propose_tolerances": "tolerance.study",
    "report": "page.report",
    "save": "spec.rewrite",
    "search": "topology_search.tournament",
    "shifted_syntheses": "tolerance.mutawe",
    "synthesize": "dynamics.synthesis",
    "topologies": "topology.enumeration",
    "topology_spec": "topology_search.templates",
    "trace": "measures.tracing",
    "vibration": "dynamics.vibrating",
}

__all__ = ["NoAnswerError", "PsalmError", "SpecError"]
__all__ += _HOMES


def _as_svg(shown: Any) -> str:
    from psalm.drawing.plot import as_svg

    return as_svg(shown)


Pictured.draw = _as_svg


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'psalm' has no attribute '{name}'")
    return getattr(import_module(f"psalm.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
