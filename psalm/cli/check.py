from pathlib import Path

import click

from psalm.cli.common import json_option, motion_option, show, show_json, spec_argument, warn


@click.command()
@spec_argument
@motion_option
@json_option
def check(path: Path, motion: str | None, as_json: bool) -> None:
    """Check a spec, and list its links, joints and loops."""
    from psalm.analysis import checking
    from psalm.output.check import check_data, check_text
    from psalm.spec.reader import read_spec

    checked = checking.check(read_spec(path))
    if motion:
        checked = checking.check(checked.spec.during(motion))
    if as_json:
        show_json(check_data(checked))
    else:
        show(check_text(checked))
    warn(checked.warnings)
