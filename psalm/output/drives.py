"""What moves a linkage: its input, actuators, gears and named motions, in words and as JSON."""

from psalm.algebra.terms import leaves
from psalm.errors import listed
from psalm.kinematics.solver import drives_at
from psalm.output.text import amount, printable
from psalm.spec.actuators import INPUT
from psalm.spec.loops import FRAME
from psalm.spec.model import Spec
from psalm.topology.linkage import Linkage, Motor


def drive_name(name: str) -> str:
    return "the input" if name == INPUT else name


def drive_kind(linkage: Linkage, name: str) -> str:
    drive = linkage.drives[name]
    is_cylinder = any(one.slide == drive for one in linkage.cylinders)
    return "motor" if isinstance(drive, Motor) else "cylinder" if is_cylinder else "slide"


def drive_unit(spec: Spec, name: str) -> str:
    return (spec.units or "") if spec.slides(name) else "°"


def driven_text(linkage: Linkage) -> str:
    """The link that runs, with the one that a motor turns it against if that moves too."""
    driver = linkage.driver
    return driver.link + (f" against {driver.against}" if isinstance(driver, Motor) and driver.against != FRAME else "")


def held_values(spec: Spec) -> dict[str, float | None]:
    """Each actuator that does not run, with None if it follows the one that does. A free value counts as typical."""
    if not spec.actuators:
        return {}
    values = drives_at(spec, spec.dimensions.typical(), spec.drive.start)
    return {
        name: None if leaves([setting], "running") else float(values[name])
        for name, setting in spec.settings.items()
        if name != spec.running
    }


def motion_text(spec: Spec) -> str:
    """What each actuator does in the motion that the spec is in."""
    others = [
        f"{drive_name(name)} "
        + ("following it" if value is None else f"held at {amount(spec, value, drive_unit(spec, name))}")
        for name, value in held_values(spec).items()
    ]
    runs = f"{drive_name(spec.running)} runs {spec.drive.span_text(spec.drive.start, spec.drive.stop)}"
    return runs + f", with {listed(others)}" * bool(others)


def title_text(spec: Spec, kind: str | None = None) -> str:
    """The title, and under it which motion is shown, if there is anything to tell."""
    lines, others = [spec.title + f" [{kind}]" * bool(kind)], [name for name in spec.motions if name != spec.motion]
    if spec.actuators or spec.motions:
        lines.append(f"Motion{f' {spec.motion}' if spec.motion else ''}: {motion_text(spec)}")
    return "\n".join(lines + [f"Other motions, for --motion: {', '.join(others)}"] * bool(others))


def shown_title(spec: Spec) -> str:
    """For a picture."""
    return printable(spec.title + f": {spec.motion}" * bool(spec.motion))


def motion_data(spec: Spec) -> dict[str, object]:
    return {"motion": spec.motion, "running_actuator": spec.running}
