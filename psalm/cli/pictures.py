"""The commands that show a linkage: report, view, plot and export."""

from pathlib import Path
from typing import Any

import click

import psalm
from psalm.cli.common import (
    FILE,
    browser_options,
    check_output,
    json_option,
    motion_option,
    output_option,
    serve,
    show_json,
    spec_argument,
    tell,
    warn,
)
from psalm.spec.files import read_text

at_option = click.option("--at", type=float, metavar="INPUT", help="The input position at which to draw it.")


def _finish(output: Path, as_json: bool, warnings: list[str], *specs: "psalm.Spec") -> None:
    from psalm.topology.doubts import doubts

    warnings = list(dict.fromkeys([*(doubt for spec in specs for doubt in doubts(spec)), *warnings]))
    warn(warnings)
    tell(f"Wrote {output}")
    if as_json:
        show_json({"output": str(output), "warnings": warnings})


def _beside(path: Path, ending: str) -> Path:
    return Path(path.name).with_suffix(ending)


@click.command()
@click.argument("paths", metavar="SPEC...", type=FILE, nargs=-1, required=True)
@output_option("PAGE.html", "[default: SPEC.html]")
@motion_option
@json_option
def report(paths: tuple[Path, ...], output: Path | None, motion: str | None, as_json: bool) -> None:
    """Write a page that shows the linkage moving, with charts. Several specs are compared."""
    from psalm.cli.progress import shown_progress

    specs, output = [psalm.load(path).during(motion) for path in paths], output or _beside(paths[0], ".html")
    for path in paths:
        check_output(output, path)
    with shown_progress():
        warnings = psalm.report(specs, output)
    _finish(output, as_json, warnings, *specs)


@click.command()
@spec_argument
@browser_options
def view(path: Path, port: int, no_browser: bool) -> None:
    """Open the report in a browser, and redraw it whenever the spec is saved."""
    from psalm.cli.progress import shown_progress
    from psalm.page.server import LiveServer

    read_text(path)
    with shown_progress():
        serve(LiveServer(path, port), f"Following {path}", no_browser)


@click.command()
@spec_argument
@click.argument("others", metavar="[SPEC]...", type=FILE, nargs=-1)
@output_option("PICTURE", "End it with .svg, .png, .pdf or .gif.  [default: SPEC.svg]")
@at_option
@click.option("--arcs", is_flag=True, help="Label each loop's arcs and link axes.")
@click.option("--chart", multiple=True, metavar="FORMULA", help="Chart this in place of the linkage. Repeat for more.")
@click.option("--against", metavar="FORMULA", help="What the charts run along.  [default: input]")
@motion_option
@json_option
def plot(
    path: Path, others: tuple[Path, ...], output: Path | None, motion: str | None, as_json: bool, **options: Any
) -> None:
    """Draw the linkage, its paths, targets and measures. Several specs give their trade-off, or share a chart."""
    from psalm.cli.progress import shown_progress

    specs, output = [psalm.load(one).during(motion) for one in (path, *others)], output or _beside(path, ".svg")
    for one in (path, *others):
        check_output(output, one)
    with shown_progress():
        warnings = psalm.plot(specs, output, **options)
    _finish(output, as_json, warnings, *specs)


@click.command()
@spec_argument
@output_option("FILE", "End it with .dxf, .csv or, for parts, .svg.  [default: SPEC.dxf]")
@at_option
@click.option("--parts", is_flag=True, help="Lay each link out flat with its holes, for cutting.")
@click.option("--hole", type=float, metavar="DIAMETER", help="Of the parts' holes, in the spec's units.")
@click.option("--width", type=float, metavar="WIDTH", help="Of the parts.  [default: 2.5 holes]")
@motion_option
@json_option
def export(path: Path, output: Path | None, motion: str | None, as_json: bool, **options: Any) -> None:
    """Write the linkage for CAD, for cutting, or as a table of dimensions."""
    spec, output = psalm.load(path).during(motion), output or _beside(path, ".dxf")
    check_output(output, path)
    _finish(output, as_json, psalm.export(spec, output, **options))
