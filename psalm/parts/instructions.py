"""The order of assembly in words, layer by layer from the back."""

from collections.abc import Iterator

from psalm.errors import listed
from psalm.output.text import number
from psalm.parts.assembled import Assembled, alike, length, rod_title
from psalm.parts.kit import Heights, Plate, Rod


def instructions(machine: Assembled) -> dict[int, list[str]]:
    """By layer. Each rod goes in with the first layer that it passes through."""
    kit = machine.kit
    backs: dict[int, float] = {}
    for things in (kit.plates, kit.struts):
        for one in things:
            backs[one.layer] = min(backs.get(one.layer, one.heights[0]), one.heights[0])
    backs = dict(sorted(backs.items()))

    def layer_at(heights: Heights) -> int:
        return max((layer for layer, back in backs.items() if back < sum(heights) / 2), default=min(backs))

    steps, standing = {}, set[Rod]()
    for layer in backs:
        lines = []
        plates = [plate for plate in kit.plates if plate.layer == layer]
        for plate in sorted(plates, key=lambda plate: plate.kind == "block"):
            if plate.kind != "spacer":
                lines.append(" ".join(_plate(machine, plate, standing)))
                standing |= set(machine.rods_through(plate))
        for strut in (strut for strut in kit.struts if strut.layer == layer):
            ends = machine.rods_at(strut)
            loose = [f"Stand {rod_title(rod)} in its eye, loose." for rod in ends if rod not in standing]
            what = f"{strut.count} {strut.kind}s" if strut.count > 1 else strut.kind
            lines.append(" ".join([f"Fit the {what} ({strut.name}) between {listed(strut.ends)}.", *loose]))
            standing |= set(ends)
        spacers: dict[str, list[Rod]] = {}
        for plate in (plate for plate in plates if plate.kind == "spacer"):
            spacers.setdefault(plate.name, []).extend(machine.rods_through(plate))
        lines += [f"Put a {name} on {_each(rods)}." for name, rods in spacers.items()]
        washers: dict[str, list[Rod]] = {}
        for washer in sorted(kit.washers, key=lambda washer: washer.heights):
            if layer_at(washer.heights) == layer:
                size = " × ".join(map(number, (washer.inner, washer.outer, length(washer))))
                washers.setdefault(size, []).extend(rod for rod in kit.rods if rod.name == washer.rod)
        steps[layer] = lines + [f"Put a washer {size} on {_each(rods)}." for size, rods in washers.items()]
    if bolts := [rod for rod in kit.rods if rod.kind == "bolt"]:
        steps[max(steps)].append(f"Put a nut on {_each(bolts)}.")
    return steps


def _plate(machine: Assembled, plate: Plate, standing: set[Rod]) -> Iterator[str]:
    through = machine.rods_through(plate)
    old, new = [rod for rod in through if rod in standing], [rod for rod in through if rod not in standing]
    pressed: dict[str, list[Rod]] = {}
    for rod in (rod for rod in new if _holds(plate, rod)):
        proud = _proud(plate, rod)
        pressed.setdefault(f"standing {number(proud)} out of" if proud > 0 else "flush with", []).append(rod)
    for how, rods in pressed.items():
        yield f"Press {_rods(rods)} into {plate.name}, {how} its back."
    tight, running = [rod for rod in old if _holds(plate, rod)], [rod for rod in old if not _holds(plate, rod)]
    if tight:
        yield f"Press {plate.name} onto {_rods(tight)}" + (f", and over {_rods(running)}." if running else ".")
    elif running:
        yield f"Put {plate.name} on {_rods(running)}."
    else:
        yield f"Lay {plate.name} {'in its slot' if plate.kind == 'block' else 'as shown'}."
    if bolts := [rod for rod in new if rod.kind == "bolt"]:
        yield f"Put {_rods(bolts)} through it from behind."
    for rod in (rod for rod in new if not _holds(plate, rod) and rod not in bolts):
        proud = _proud(plate, rod)
        yield f"Stand {rod_title(rod)} in it, loose" + (f", {number(proud)} out of its back." if proud > 0 else ".")


def _proud(plate: Plate, rod: Rod) -> float:
    return round(plate.heights[0] - rod.heights[0], 9)


def _holds(plate: Plate, rod: Rod) -> bool:
    return plate.name in rod.held_by


def _rods(rods: list[Rod]) -> str:
    if len(rods) > 1 and all(rod_title(rod) == f"pin {rod.name}" and "," not in rod.name for rod in rods):
        return f"pins {listed(rod.name for rod in rods)}"
    return listed(alike(rods))


def _each(rods: list[Rod]) -> str:
    return "each of " * (len(rods) > 1) + _rods(rods)
