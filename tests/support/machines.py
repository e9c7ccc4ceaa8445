"""Loaded machines with each kind of input, and the ways to write one that must not change its physics."""

from dataclasses import dataclass

import numpy as np

import psalm
from tests.support.chains import to_spec

MACHINES = ("crank", "slotted lever", "slide", "barrel first", "rod first")


@dataclass(frozen=True)
class Form:
    """A way to write a machine. The methods take what it gives back to millimetres, unmirrored and forwards."""

    conversions: int = 0  # 1 makes it a sketch, and 2 makes that loops again
    inches: bool = False
    mirrored: bool = False
    backwards: bool = False

    @property
    def millimetres(self):
        return 25.4 if self.inches else 1.0

    @property
    def hand(self):
        return -1 if self.mirrored else 1

    @property
    def way(self):
        return -1 if self.backwards else 1

    def series(self, values):
        return np.asarray(values)[..., :: self.way]

    def vectors(self, x, y):
        return self.series(np.asarray(x) + 1j * self.hand * np.asarray(y))

    def lengths(self, x, y):
        return self.vectors(x, y) * self.millimetres


class Machine:
    """One of MACHINES, with dimensions and masses that depend on the seed alone, written in a form."""

    def __init__(self, kind, form, seed=0):
        self.kind, self.form, self.random = kind, form, np.random.default_rng([seed, MACHINES.index(kind)])
        self.turns = kind in ("crank", "slotted lever")
        # The cylinders' inputs pass through 0.
        self.stroke = (0, 360) if self.turns else (20, 110) if kind == "slide" else (-60, 30)
        self.data = self._data()
        self.spec = self.written(self.data)

    def written(self, data):
        spec = to_spec(data)
        if self.form.conversions:
            spec = psalm.convert(spec, at=self.input_at(0.2))
        return psalm.convert(spec) if self.form.conversions == 2 else spec

    def input_at(self, share):
        start, stop = self.stroke
        return (start + share * (stop - start)) * (self.form.hand if self.turns else 1 / self.form.millimetres)

    def _length(self, millimetres):
        return millimetres * self.random.uniform(0.97, 1.03) / self.form.millimetres

    def _place(self, x, y):
        return [self._length(x), self.form.hand * self._length(y)]

    def _bar(self, arc, link, length, angle=None):
        bar = {"arc": arc, "link": link, "length": {"value": self._length(length), "tol": self._length(0.05)}}
        return bar if angle is None else bar | {"angle": {"value": self.form.hand * angle, "tol": 0.1}}

    def _slide(self, arc, link, guide, angle, **more):
        return {"arc": arc, "link": link, "guide": guide, "angle": self.form.hand * angle, **more}

    def _first_loop(self):
        """It ends with a lever from C to D."""
        if self.kind == "slotted lever":
            arcs = [self._bar("A-B", "crank", 40), self._slide("B-C", "block", "lever", 80)]
            return {"closure": 1, "arcs": [*arcs, self._bar("C-D", "lever", 60), "D-A"]}
        if self.kind == "crank":
            arcs = [self._bar("A-B", "crank", 40), self._bar("B-C", "coupler", 220)]
        elif self.kind == "slide":
            arcs = [self._slide("A-B", "piston", "frame", 10, input=True), self._bar("B-C", "coupler", 170)]
        elif self.kind == "barrel first":
            arcs = [self._bar("A-B", "barrel", 240), self._slide("B-C", "rod", "barrel", 15, input=True)]
        else:
            arcs = [self._slide("A-B", "rod", "barrel", 15, input=True), self._bar("B-C", "barrel", 240)]
        return {"closure": self.form.hand, "arcs": [*arcs, self._bar("C-D", "lever", 120), "D-A"]}

    def _input(self):
        ends = [self.input_at(share) for share in (0, 1)][:: self.form.way]
        scale, unit = (self.form.hand, "rad") if self.turns else (20, "mm")
        return {
            "from": ends[0],
            "to": ends[1],
            "step": abs(ends[1] - ends[0]) / 12,
            "speed": f"{30 * scale * self.form.way} {unit}/s",
            "acceleration": f"{200 * scale} {unit}/s^2",
        }

    def _data(self):
        form, first = self.form, self._first_loop()
        second = [
            *("A-D", self._bar("D-E", "lever", 70, 40), self._bar("E-F", "tie", 260)),
            *(self._slide("F-G", "ram", "frame", 170), "G-A"),
        ]
        links = [arc["link"] for arc in first["arcs"][:3]]
        masses = {
            link: {
                "mass": self.random.uniform(0.2, 1),
                "centre": self._place(30, 8),
                "inertia": 500 / form.millimetres**2,
            }
            for link in (*links, "ram")
        }
        section = {"width": self._length(5), "thickness": self._length(15)}
        return {
            "psalm": 1,
            "units": "in" if form.inches else "mm",
            "frame": {"A": self._place(10, -5), "D": self._place(230, 20), "G": self._place(600, -30)},
            "loops": [first, {"closure": 1, "arcs": second}],
            "points": [self._bar("C-P", "lever", 50, -70)],
            "input": self._input(),
            "clearances": {"all": self._length(0.04)},
            "masses": masses | {"tie": {"section": section, "material": "steel"}},
            "loads": {
                "gravity": [1, -9 * form.hand],
                "forces": [
                    {"point": "F", "link": "tie", "x": -80, "y": 15 * form.hand},
                    {
                        "point": "P",
                        "x": {"against": "F.x", "table": [["0 mm", "0 N"], ["1 m", "9 lbf"]]},
                        "axis": ["C", "D"],
                    },
                ],
                "gas_springs": [
                    {
                        "between": ["D", "F"],
                        "links": ["frame", "ram"],
                        "force": "5 kgf",
                        "extended": "0.6 m",
                        "stroke": "0.5 m",
                        "progression": 1.4,
                    }
                ],
                "torques": {"lever": 2 * form.hand},
                "springs": [
                    {"between": ["P", "G"], "stiffness": 0.1 * form.millimetres, "free_length": self._length(200)}
                ],
            },
            "balance": {"links": [links[0], "lever"], "radius": self._length(60)},
        }
