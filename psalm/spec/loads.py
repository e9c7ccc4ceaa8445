"""The `loads` section: what acts on the links besides the drive."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Self

from pydantic import (
    BeforeValidator,
    Discriminator,
    Field,
    GetPydanticSchema,
    PlainValidator,
    Tag,
    ValidationInfo,
    model_validator,
)

from psalm.spec.document import Place
from psalm.spec.fields import Count, Dimension, Fault, Kind, Name, Section, dimension_of, is_formula, may_be_free, reads
from psalm.spec.formula import Formula, Measure, parse
from psalm.spec.masses import Inertia
from psalm.spec.units import STANDARD_GRAVITY, Physical

MOST_LOADS = 100
MOST_ROWS = 1000
WAYS = ("rising", "falling")

Amount = float | Dimension


class LoadTable(Section):
    """Rows of a value of the formula `against` and the load there, which are joined by straight lines."""

    against: Measure
    table: tuple[tuple[float, float], ...]
    written_in: Kind = Field("number", exclude=True)
    """Whether the first column's units, if it has any, are those of a length or of an angle."""

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        rows = data.get("table") if isinstance(data, dict) else None
        cells = [str(row[0]) for row in rows if isinstance(row, list) and row] if isinstance(rows, list) else []
        kinds = {
            "angle" if cell.endswith(("°", "º", "deg", "rad")) else "length"
            for cell in cells
            if not cell[-1:].isdigit() and cell[-1:] != "."
        }
        if len(kinds) > 1:
            raise Fault("the table's first column has both lengths and angles", "Correct its units.", "table")
        return data | {"written_in": kinds.pop()} if kinds else data

    @model_validator(mode="after")
    def _check(self) -> Self:
        steps = [after[0] - before[0] for before, after in pairwise(self.table)]
        for row, step in enumerate(steps, start=1):
            if step * (self.table[-1][0] - self.table[0][0]) < 0 or not any(steps):
                mend = "Sort the rows. For a load that differs on the way back, give two, each with its own 'when'."
                raise Fault(f"the table's values of {self.against} do not run one way", mend, "table", row)
        return self


def _form(data: Any) -> str:
    if isinstance(data, dict):
        return "<table>" if data.keys() & {"table", "against"} else "<mapping>"
    return "<formula>" if is_formula(data) else "<number>"


def _may_vary(kind: Physical) -> GetPydanticSchema:
    number, free = Annotated[float, reads(kind)], dimension_of(kind)
    row = tuple[Annotated[float, reads("either")], number]  # type: ignore[valid-type]
    rows = Annotated[tuple[row, ...], Field(min_length=2, max_length=MOST_ROWS)]
    table = type(f"{kind.title()}Table", (LoadTable,), {"__annotations__": {"table": rows}, "__module__": __name__})
    forms: Any = (
        Annotated[number, Tag("<number>")]
        | Annotated[free, Tag("<mapping>")]
        | Annotated[Measure, Tag("<formula>")]
        | Annotated[table, Tag("<table>")]
    )
    return GetPydanticSchema(lambda _, handler: handler.generate_schema(Annotated[forms, Discriminator(_form)]))


Varying = float | Dimension | Formula | LoadTable
Newtons = Annotated[Varying, _may_vary("force")]
NewtonMetres = Annotated[Varying, _may_vary("torque")]


def _conditions(data: Any, info: ValidationInfo) -> tuple[Formula, ...]:
    """Each compares, or is one of the WAYS."""
    found = []
    for text in data if isinstance(data, list) else [data]:
        is_way = isinstance(text, str) and text.startswith(WAYS) and not set(text) & set("<>=≤≥")
        found.append(formula := parse(text, (info.context or {}).get("units"), compares=not is_way))
        if is_way and formula.expressions[0].word not in WAYS:
            raise Fault(f"'{text}' is no condition", "Write one such as 'P.y <= 2' or 'falling(P.y)'.")
        if any(part.kind == "=" for part in formula.expressions):
            raise Fault(f"'{text}' would hold only for an instant", "Use <= or >=.")
    return tuple(found)


class Load(Section):
    """It acts only `when` all of some conditions hold."""

    when: Annotated[tuple[Formula, ...], PlainValidator(_conditions, json_schema_input_type=str | list[str])] = ()


class PointLoad(Load):
    """At a pin, `link` says what it acts on."""

    point: Name
    link: Name | None = None


class Force(PointLoad):
    """Along the frame's axes, or with its x from the first point of `axis` to the second."""

    x: Newtons = 0.0
    y: Newtons = 0.0
    axis: tuple[Name, Name] | None = None


class Torque(Load):
    torque: NewtonMetres


class Payload(PointLoad):
    """A mass with its centre at the point."""

    mass: Annotated[Amount, may_be_free("mass", gt=0)]
    inertia: Inertia = 0.0


class Hand(Section):
    """It drives in place of the input: along the point's path, or at `angle` from the frame's x axis or from `axis`."""

    point: Name
    link: Name | None = None
    angle: Annotated[Amount, may_be_free("angle")] | None = None
    axis: tuple[Name, Name] | None = None

    short_form = ({"type": ["string", "number"]},)

    @classmethod
    def spelled_out(cls, data: Any) -> Any:
        return {"point": data} if isinstance(data, str) else data


class Named(Load):
    """A spring or the like, of which `count` stand side by side."""

    noun: ClassVar[str]

    name: Name | None = None
    count: Annotated[Count, Field(ge=1, le=1000)] = 1


class Strut(Named):
    """It acts along the line between two points. At pins, `links` take it."""

    between: tuple[Name, Name]
    links: tuple[Name, Name] | None = None

    @model_validator(mode="after")
    def _check_ends(self) -> Self:
        if self.between[0] == self.between[1]:
            raise Fault(f"both ends are at {self.between[0]}", "Name two points.", "between")
        return self


Span = Annotated[Amount, may_be_free("length", ge=0)]


class Spring(Strut):
    """It pulls with `preload` at its free length. If it can go `slack`, it does nothing when it is shorter."""

    noun = "spring"

    stiffness: Annotated[Amount, may_be_free("stiffness", ge=0)]
    free_length: Span
    preload: Annotated[Amount, may_be_free("force")] = 0.0
    slack: bool = False
    shortest: Span | None = None
    longest: Span | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.stiffness == self.preload == 0:
            raise Fault("'stiffness' is too small", "Use a number above 0, or add a 'preload'.", "stiffness")
        if isinstance(self.shortest, float) and isinstance(self.longest, float) and self.shortest > self.longest:
            raise Fault("'shortest' is above 'longest'", "Swap them.", "shortest")
        return self


class GasSpring(Strut):
    """It pushes with `force` when `extended`, rising evenly to force × `progression` at the end of its `stroke`.

    The `friction` of its seal opposes its motion.
    """

    noun = "gas spring"

    force: Annotated[Amount, may_be_free("force", gt=0)]
    extended: Annotated[Amount, may_be_free("length", gt=0)]
    stroke: Annotated[Amount, may_be_free("length", gt=0)]
    progression: Annotated[Amount, may_be_free("number", ge=1, le=10)] = 1.0
    friction: Annotated[Amount, may_be_free("force", ge=0)] = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if isinstance(self.stroke, float) and isinstance(self.extended, float) and self.stroke >= self.extended:
            mend = "Give as 'extended' the distance between its pins when it is fully out."
            raise Fault("the stroke is no shorter than the whole gas spring", mend, "stroke")
        return self


class Damper(Strut):
    """It resists with `damping` times the speed at which its length changes."""

    noun = "damper"

    damping: Annotated[Amount, may_be_free("damping", gt=0)]
    shortest: Span | None = None
    longest: Span | None = None


class TorsionSpring(Named):
    """Its torque on `link` is `preload` at `free_angle`, and the link is taken to be within half a turn of that."""

    noun = "torsion spring"

    link: Name
    against: Name = "frame"
    stiffness: Annotated[Amount, may_be_free("torsional stiffness", gt=0)]
    free_angle: Annotated[Amount, may_be_free("angle")]
    preload: Annotated[Amount, may_be_free("torque")] = 0.0


def _gravity(data: Any) -> Any:
    flags = {"true": ["0", str(-STANDARD_GRAVITY)], "false": ["0", "0"]}
    return flags.get(data.lower(), data) if isinstance(data, str) else data


_Acceleration = Annotated[float, reads("acceleration")]
_Torque = Annotated[
    Annotated[NewtonMetres, Tag("<amount>")] | Annotated[Torque, Tag("<load>")],
    Discriminator(lambda data: "<load>" if isinstance(data, dict) and data.keys() & {"torque", "when"} else "<amount>"),
]
_FEW = Field(max_length=MOST_LOADS)


class Loads(Section):
    gravity: Annotated[
        tuple[_Acceleration, _Acceleration],
        BeforeValidator(_gravity, json_schema_input_type=bool | tuple[float | str, float | str]),
    ] = (0.0, 0.0)
    forces: tuple[Force, ...] = ()
    torques: dict[Name, _Torque] = Field(default_factory=dict)
    payloads: Annotated[tuple[Payload, ...], _FEW] = ()
    springs: tuple[Spring, ...] = ()
    gas_springs: Annotated[tuple[GasSpring, ...], _FEW] = ()
    dampers: Annotated[tuple[Damper, ...], _FEW] = ()
    torsion_springs: tuple[TorsionSpring, ...] = ()
    hand: Hand | None = None

    def each(self) -> Iterator[tuple[str, Place, Any]]:
        """Every load but gravity, with its name and its place."""
        for key in ("forces", "payloads", "springs", "gas_springs", "dampers", "torsion_springs"):
            for index, load in enumerate(getattr(self, key)):
                name = getattr(load, "name", None) or f"{key[:-1].replace('_', ' ')} {index + 1}"
                yield name, ("loads", key, index), load
        yield from ((f"torque on {link}", ("loads", "torques", link), one) for link, one in self.torques.items())
        yield from [("hand", ("loads", "hand"), self.hand)] if self.hand else ()

    def entries(self) -> Iterator[tuple[str, Place, Any]]:
        """Every value of those."""
        for name, place, load in self.each():
            if isinstance(load, Load | Hand):
                yield from ((f"{name} {key}", (*place, key), value) for key, value in load)
            else:
                yield name, place, load

    @property
    def struts(self) -> list[tuple[str, Place, Spring | GasSpring | Damper]]:
        return [one for one in self.each() if isinstance(one[2], Strut)]

    @property
    def formulas(self) -> list[tuple[Place, Formula, Kind]]:
        """Those that may vary along the motion."""
        found: list[tuple[Place, Formula, Kind]] = []
        for _, place, value in self.entries():
            if isinstance(value, Formula):
                found.append((place, value, "force" if place[1] == "forces" else "torque"))
            elif isinstance(value, LoadTable):
                found.append(((*place, "against"), value.against, "number"))
            elif place[-1] == "when" and isinstance(value, tuple):
                found += [(place, one, "number") for one in value]
        return found

    @property
    def has_way(self) -> bool:
        """Whether any may differ on the way back."""
        return bool(self.dampers or self.formulas or any(one.friction for one in self.gas_springs))
