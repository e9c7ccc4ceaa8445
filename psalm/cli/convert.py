import json
from pathlib import Path

import click

import psalm
from psalm.cli.common import FILE, check_output, json_option, show_file, show_json, spec_argument, tell, warn


@click.command()
@spec_argument
@click.option("-o", "--output", type=FILE, metavar="OUT.yaml", help="[default: print it]")
@click.option("--at", type=float, metavar="INPUT", help="Write a sketch at this input position, in place of loops.")
@click.option("--free", metavar="20%", help="Open each dimension for synthesis by this much.")
@click.option("--overwrite", is_flag=True, help="Allow OUT.yaml to be the spec itself.")
@json_option
def convert(
    path: Path, output: Path | None, at: float | None, free: str | None, overwrite: bool, as_json: bool
) -> None:
    """Write a sketch in loop form, or a linkage as a sketch."""
    from psalm.editing.conversion import lost_in_converting, parse_share
    from psalm.topology.doubts import doubts

    spec = psalm.load(path)
    check_output(output, None if overwrite else path, "Choose another name, or add --overwrite.")
    if at is None and free is None and not spec.sketch:
        tell("note: the spec is in loop form already. For a sketch, give an input position with --at.")
    converted = psalm.convert(spec, at=at, free=None if free is None else parse_share(free))
    warnings = doubts(spec) + lost_in_converting(spec, to_sketch=at is not None)
    warn(warnings)
    if output:
        psalm.save(converted, output)
        tell(f"Wrote {output}")
    if as_json:
        show_json({"output": output and str(output), "text": converted.text, "warnings": warnings})
    elif not output:
        show_file(converted.text)


@click.command()
def schema() -> None:
    """Print a JSON Schema of the spec format, with which an editor completes and checks specs."""
    from psalm.spec.schema import json_schema

    click.echo(json.dumps(json_schema(), indent=2))
