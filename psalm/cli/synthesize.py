from pathlib import Path
from typing import Any

import click

import psalm
from psalm.cli.common import (
    FILE,
    check_output,
    json_option,
    report_option,
    show,
    show_json,
    spec_argument,
    tell,
    warn,
    warn_of_doubts,
)
from psalm.spec.goals import TRADE_OFF_DESIGNS


@click.command()
@spec_argument
@click.option("-o", "--output", type=FILE, metavar="OUT.yaml", help="Write the spec with the design's values in it.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="The same seed gives the same design.")
@click.option(
    "--keep",
    type=int,
    default=1,
    metavar="N",
    help="Keep N clearly different designs, or N along a trade-off: OUT.yaml, OUT-2.yaml, ...",
)
@click.option("--round", "round_to", type=float, metavar="STEP", help="Make each free dimension a multiple of STEP.")
@click.option("--round-angles", "round_angles_to", type=float, metavar="DEGREES", help="Another step for angles.")
@click.option("--free", metavar="20%", help="First open each fixed dimension by this much.")
@click.option("--local", is_flag=True, help="Refine the spec's values, and stay near them.")
@click.option(
    "--reach",
    type=float,
    metavar="SHARE",
    help="How far --local may move a length, as a share of the longest.  [default: 1/3]",
)
@click.option("--method", type=click.Choice(["global", "simplex", "hooke-jeeves"]), default="global", show_default=True)
@click.option("--time", "seconds", type=float, metavar="SECONDS", help="End the search after this long.")
@click.option("--cores", type=click.IntRange(1, 1024), metavar="N", help="Use N cores.  [default: all]")
@click.option("--overwrite", is_flag=True, help="Allow OUT.yaml to be the spec itself.")
@report_option
@json_option
def synthesize(
    path: Path,
    output: Path | None,
    report: Path | None,
    free: str | None,
    overwrite: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Find the dimensions that best meet the spec's goals and requirements. Ctrl-C keeps the best so far."""
    spec = psalm.load(path)
    said = warn_of_doubts(spec)
    if free is not None:
        from psalm.editing.conversion import parse_share

        spec = psalm.convert(spec, free=parse_share(free))
    if options["reach"] is not None and not options["local"]:
        raise click.UsageError("--reach goes with --local.")
    if not 1 <= options["keep"] <= 50:
        raise click.UsageError("--keep must be from 1 to 50.")
    is_trade_off = spec.synthesis and len(spec.synthesis.minimize + spec.synthesis.maximize) > 1
    count = TRADE_OFF_DESIGNS if is_trade_off and options["keep"] == 1 else options["keep"]
    paths = [output and _numbered(output, rank) for rank in range(1, count + 1)]
    for file in paths:
        check_output(file, None if overwrite else path, "Choose another name, or add --overwrite.")
    check_output(report, path, endings=[".html"])

    from psalm.cli.progress import shown_progress
    from psalm.output.synthesis import synthesis_data, synthesis_text

    with shown_progress() as progress:
        result = psalm.synthesize(
            spec, progress=progress, **{name: value for name, value in options.items() if value is not None}
        )
    designs = [result, *result.alternatives]
    paths = paths[: len(designs)]
    for design, file in zip(designs, paths, strict=True):
        if file:
            design.save(file)
    if as_json:
        show_json(synthesis_data(result, paths))
    else:
        show(synthesis_text(result, paths))
    for rank, (design, file) in enumerate(zip(designs, paths, strict=True), start=1):
        warn(
            f"{file or f'design {rank}'}: {warning}" if len(designs) > 1 else warning
            for warning in design.warnings
            if warning not in said
        )
    tell(
        f"Wrote {', '.join(map(str, paths))}" if output else "Nothing was saved: add -o result.yaml to keep the design."
    )
    if report:
        psalm.report(result, report, names=[file.name for file in paths if file] or None)
        tell(f"Wrote {report}")


def _numbered(path: Path, rank: int) -> Path:
    return path if rank == 1 else path.with_name(f"{path.stem}-{rank}{path.suffix}")
