"""Small synthesis problems, and a check of a result that trusts nothing in the synthesis code."""

import numpy as np
import pytest
import yaml

import psalm
from tests.support.chains import to_spec
from tests.support.specs import data_of

FREE = {"min": 10, "max": 200}


def crank_problem(targets, **synthesis):
    """A Scotch yoke, whose x is the crank's length times the cosine of the input: a linear problem."""
    data = data_of("scotch-yoke")
    data["loops"][0]["arcs"][0]["length"] = FREE
    return data | {"synthesis": {"goals": [{"point": "C", "targets": targets}], **synthesis}}


def problem(name, **constraints):
    """A shipped case, with more constraints."""
    data = data_of(name)
    data["synthesis"].setdefault("constraints", {}).update(constraints)
    return data


def solve(data, **options):
    return psalm.synthesize(to_spec(data), **options)


def full_turn(result, steps=3600):
    """The written file, read again and analyzed finely."""
    return psalm.analyze(psalm.loads(result.spec.text), np.linspace(0, 360, steps + 1))


def number(dimension):
    return dimension["value"] if isinstance(dimension, dict) else dimension


def recomputed_terms(text, inputs):
    """Each target's term of the objective as the format defines it, from a result's text and reported inputs."""
    data = yaml.safe_load(text)
    synthesis, terms = data["synthesis"], []
    scales = dict.fromkeys(("x", "y", "distance"), synthesis.get("position_scale", 1)) | {
        "angle": synthesis.get("angle_scale", 1)
    }
    own = data["loops"][0].get("closure")
    for goal, angles in zip(synthesis["goals"], inputs, strict=True):
        closures = [target.get("closure", own) for target in goal["targets"]]
        analyses = {}
        for closure in set(closures):
            first = data["loops"][0] | ({"closure": closure} if closure else {})
            plain = {key: value for key, value in data.items() if key != "synthesis"}
            analyses[closure] = psalm.analyze(to_spec(plain | {"loops": [first, *data["loops"][1:]]}), angles)
        for index, (target, closure) in enumerate(zip(goal["targets"], closures, strict=True)):
            if "input" in target:
                offset = goal.get("input_offset", 0)
                offset = number(data["parameters"][offset] if isinstance(offset, str) else offset)
                assert (angles[index] - target["input"] - offset + 180) % 360 == pytest.approx(180)
            errors = _errors(analyses[closure], goal, target, index)
            terms.append(target.get("weight", 1) * sum((error / scales[name]) ** 2 for name, error in errors.items()))
    return terms


def _errors(analysis, goal, target, index):
    def position(name):
        return complex(analysis.points[name].x[index], analysis.points[name].y[index])

    errors = {
        name: getattr(analysis.points[goal["point"]], name)[index] - target[name] for name in "xy" if name in target
    }
    if "distance" in target:
        errors["distance"] = abs(position(goal["point"]) - position(goal["about"])) - target["distance"]
    if "angle" in target:
        angle = analysis.links[goal["link"]].angle[index] + number(goal.get("angle_offset", 0))
        errors["angle"] = (angle - target["angle"] + 180) % 360 - 180
    return errors


def recomputed(result):
    return recomputed_terms(result.spec.text, [goal.inputs for goal in result.goals])
