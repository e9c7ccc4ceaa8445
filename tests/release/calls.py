"""The calls whose answers are compared with the release's. They run in a copy of this folder."""

import psalm

COMMANDS = [
    "example",
    "example four-bar",
    "check specs/sketch.yaml",
    "check specs/free-timing.yaml",
    "analyze specs/four-bar.yaml",
    "analyze specs/loaded-slider.yaml",
    "analyze specs/oscillating-cylinder.yaml",
    "synthesize specs/input-offset.yaml --keep 2 --round 0.1 -o out.yaml",
    "fourbar specs/four-bar.yaml",
    "fourbar specs/martin-crank-rocker.yaml --exact",
    "fourbar specs/landing-gear.yaml --exact",
    "fourbar specs/reciprocal-function.yaml",
    "report specs/four-bar.yaml",
    "plot specs/four-bar.yaml",
    "export specs/four-bar.yaml -o out.csv",
    "convert specs/sketch.yaml -o out.yaml",
    "tolerance specs/loose-pins.yaml --builds 100",
    "tolerance results/table.yaml --allow 0.5 --point P",
    "tolerance specs/mutawe.yaml",
    "forces specs/loaded-slider.yaml",
    "balance specs/fast-four-bar.yaml",
    "vibration specs/slender-coupler.yaml",
    "topologies --links 6",
    "search specs/goals.yaml -o finished --resume",
    "check missing.yaml",
    "synthesize specs/impossible.yaml --time 0.1",
    "fourbar specs/impossible-poses.yaml --exact",
]

RESULTS = {
    "free-timing": "synthesize specs/free-timing.yaml",
    "input-offset": "synthesize specs/input-offset.yaml",
    "cylinder": "synthesize specs/cylinder.yaml",
    "dead-point": "synthesize specs/dead-point.yaml",
    "table": "synthesize specs/table.yaml",
    "poses": "fourbar specs/martin-crank-rocker.yaml",
    "function": "fourbar specs/reciprocal-function.yaml",
    "balanced": "balance specs/fast-four-bar.yaml",
    "as-loops": "convert specs/sketch.yaml",
    "as-sketch": "convert specs/four-bar.yaml --at 40",
}


def _spec(name):
    return psalm.load(f"specs/{name}.yaml")


def _refusal():
    try:
        psalm.loads("psalm: 1")
    except psalm.SpecError as error:
        return error


RETURNS = {
    "load": lambda: _spec("four-bar"),
    "check": lambda: psalm.check(_spec("sketch")),
    "analyze": lambda: psalm.analyze(_spec("loaded-slider")),
    "synthesize": lambda: psalm.synthesize(psalm.load("results/input-offset.yaml"), local=True),
    "design_four_bar": lambda: psalm.design_four_bar(_spec("martin-crank-rocker"), exact=True),
    "analyze_tolerances": lambda: psalm.analyze_tolerances(_spec("loose-pins"), builds=100),
    "shifted_syntheses": lambda: psalm.shifted_syntheses(_spec("mutawe")),
    "forces": lambda: psalm.forces(_spec("loaded-slider")),
    "balance": lambda: psalm.balance(_spec("fast-four-bar")),
    "vibration": lambda: psalm.vibration(_spec("slender-coupler")),
    "topologies": lambda: psalm.topologies(6),
    "search": lambda: psalm.search(_spec("goals"), folder="finished", resume=True),
    "SpecError": _refusal,
}
