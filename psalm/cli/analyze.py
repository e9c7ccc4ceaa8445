from pathlib import Path

import click

import psalm
from psalm.cli.common import FILE, check_output, json_option, motion_option, show, show_json, spec_argument, tell, warn


@click.command()
@spec_argument
@click.option("-o", "--output", type=FILE, metavar="TABLE.csv", help="Write every position and rate as CSV.")
@motion_option
@json_option
def analyze(path: Path, output: Path | None, motion: str | None, as_json: bool) -> None:
    """Find positions, rates and transmission angles over the motion."""
    from psalm.output.analysis import analysis_data, analysis_text, write_analysis

    spec = psalm.load(path).during(motion)
    check_output(output, path)
    if output and output.suffix.lower() in (".yaml", ".yml", ".json", ".xlsx"):
        raise psalm.PsalmError(f"analyze writes CSV, so {output.name} would be misnamed. End the name with .csv.")
    analysis = psalm.analyze(spec)
    if output:
        write_analysis(analysis, output)
    if as_json:
        show_json(analysis_data(analysis))
    else:
        show(analysis_text(analysis))
    warn(analysis.warnings)
    if output:
        tell(f"Wrote {output}")
