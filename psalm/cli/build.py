"""The `build` command."""

from pathlib import Path

import click

import psalm
from psalm.cli.common import json_option, output_option, show, show_json, spec_argument, tell, warn
from psalm.output.text import counted, heading, number, paragraphs, table


@click.command()
@spec_argument
@output_option("FOLDER", "An earlier build in it is replaced.  [default: SPEC-parts]")
@click.option(
    "--step/--no-step", default=None, help="Write the assembly as STEP.  [default: if its extra is installed]"
)
@json_option
def build(path: Path, output: Path | None, step: bool | None, as_json: bool) -> None:
    """Stack the parts, and write sheets to cut, meshes, a bill of materials and the order of assembly."""
    from psalm.parts.folder import clear

    folder = output or Path(f"{path.stem}-parts")
    try:
        spec = psalm.load(path)
    except psalm.SpecError:
        # The spec has changed, so the sheets that it gave are stale.
        if path.is_file():
            clear(folder)
        raise
    made = psalm.build(spec, folder, step=step)
    warn(made.warnings)
    if as_json:
        show_json(_data(made))
    else:
        show(_tables(made, spec.units))
    beside = [file.name for file in made.files if file.parent == folder]
    tell(f"Wrote {folder}: {', '.join(beside)} and {counted(len(made.files) - len(beside), 'STL file')}")


def _data(made: "psalm.Build") -> dict[str, object]:
    return {
        **vars(made),
        "pins": {name: pin._asdict() for name, pin in made.pins.items()},
        "bill": [item._asdict() for item in made.bill],
        "files": list(map(str, made.files)),
    }


def _tables(made: "psalm.Build", units: str | None) -> str:
    layers = {layer: ["frame"] for layer in made.frame_layers}
    for link, layer in made.layers.items():
        layers.setdefault(layer, []).append(link)
    pins = [
        (name, "{} to {}".format(*pin.layers), number(pin.diameter), number(pin.length))
        for name, pin in made.pins.items()
    ]
    return paragraphs(
        table(["Layer", "Links"], [(layer, ", ".join(links)) for layer, links in sorted(layers.items())], words=2),
        table(["Pin", "Layers", heading("Diameter", units), heading("Length", units)], pins, words=2),
    )
