"""FBAR's printed designs, as values in the shipped specs of its problems."""

import math

from psalm.spec.rewrite import with_design
from tests.support.specs import case, load

PUBLISHED = case("fbar.yml")
PUBLISHED_6 = PUBLISHED.pop("fbar-6")


def with_variables(spec, variables, closure):
    crank, coupler, follower, frame, along, leg, x, y, tilt, bend = variables[:10]
    values = {
        "A x": x,
        "A y": y,
        "A-D length": frame,
        "A-D angle": tilt,
        "tilt": tilt,
        "A-B length": crank,
        "B-C length": coupler,
        "C-D length": follower,
        "B-P x": along + leg * math.cos(math.radians(bend)),
        "B-P y": leg * math.sin(math.radians(bend)),
        "B-P length": leg,
        "goal 1 angle_offset": bend - 90,
    }
    slots = spec.dimensions.slots
    return with_design(
        spec,
        {index: values[slots[index].name] for index in spec.dimensions.free},
        [closure],
    )


def from_printed_start(name):
    return with_variables(load(name), PUBLISHED[name]["start"], PUBLISHED[name]["closure"])
