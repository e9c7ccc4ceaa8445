"""The commands that choose a linkage: topologies and search."""

from pathlib import Path
from typing import Any

import click

import psalm
from psalm.cli.common import (
    FILE,
    check_output,
    json_option,
    output_option,
    show,
    show_json,
    spec_argument,
    tell,
    warn,
    warn_of_doubts,
)


@click.command()
@click.option("--links", type=int, required=True, metavar="N", help="4, 6, 8 or 10.")
@click.option("--pick", type=int, metavar="NUMBER", help="Take only this one.")
@click.option("--dyads", metavar="1,4", help="The type of each of its dyads, 1 to 8.  [default: all pins]")
@output_option("FILE", "A picture (.svg, .png or .pdf) or, with --pick, a spec to edit (.yaml).")
@json_option
def topologies(links: int, pick: int | None, dyads: str | None, output: Path | None, as_json: bool) -> None:
    """List and draw every linkage of N links, or write one as a spec."""
    from psalm.output.topology_search import topologies_data, topologies_table

    check_output(output, None, endings=[".svg", ".png", ".pdf", ".yaml", ".yml"])
    found, as_spec = psalm.topologies(links), output is not None and output.suffix.lower() in (".yaml", ".yml")
    if pick is not None and not 1 <= pick <= len(found):
        raise click.UsageError(f"--pick must be from 1 to {len(found)}.")
    if (as_spec and pick is None and len(found) > 1) or (dyads and not as_spec):
        raise click.UsageError("a spec needs --pick and -o NAME.yaml, and --dyads goes with those.")
    found = found if pick is None else [found[pick - 1]]
    if output and as_spec:
        if output.exists():
            raise psalm.PsalmError(f"{output} already exists. Choose another name.")
        types = [int(part) if part.strip().isdecimal() else 0 for part in dyads.split(",")] if dyads else None
        psalm.save(psalm.topology_spec(found[0], types), output)
    elif output:
        psalm.plot(found, output)
    if as_json:
        show_json(topologies_data(found))
    else:
        show(str(topologies_table(found)))
    if output:
        tell(f"Wrote {output}")


@click.command()
@spec_argument
@click.option(
    "-o",
    "--output",
    "folder",
    type=FILE,
    metavar="FOLDER",
    help="For the answers, the report and the saved work.  [default: SPEC-search]",
)
@click.option("--links", type=int, metavar="N", help="The most links to try.  [default: the spec's, or 6]")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="The same seed gives the same answers.")
@click.option("--time", "seconds", type=float, metavar="SECONDS", help="Go on for about this long.")
@click.option("--resume", is_flag=True, help="Go on with the search in FOLDER.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the tasks on this Dask cluster.")
@click.option("--cores", type=click.IntRange(1, 1024), metavar="N", help="Use N local cores.  [default: all]")
@json_option
def search(path: Path, folder: Path | None, as_json: bool, **options: Any) -> None:
    """Choose the linkage as well as its dimensions, from what it must do alone."""
    from psalm.cli.progress import counted_progress
    from psalm.output.topology_search import search_data, search_text
    from psalm.synthesis.verifier.result import PoorTransmission
    from psalm.topology.kinds import full_name

    spec, folder = psalm.load(path), folder or Path(f"{path.stem}-search")
    said = warn_of_doubts(spec)
    if spec.has_linkage:
        tell("note: the search uses only what the spec asks for, and not its loops.")
    try:
        with counted_progress() as progress:
            found = psalm.search(spec, folder=folder, progress=progress, **options)
    except KeyboardInterrupt:
        tell(f"The finished work is in {folder}. Add --resume to go on.")
        raise
    psalm.report(
        [answer.result for answer in found.answers],
        folder / "report.html",
        names=[full_name(answer.topology, answer.dyad_types) for answer in found.answers],
    )
    warn(more := [warning for warning in found.warnings if warning not in said])
    said += more
    if as_json:
        show_json(search_data(found) | {"folder": str(folder), "warnings": said})
    else:
        show(f"{spec.title}\n{search_text(found)}")
    # The table shows the others' transmission angles.
    warn(
        f"{answer.file_name}: {warning}"
        for answer in found.answers
        for warning in answer.result.warnings
        if warning not in said and (answer is found.answers[0] or not isinstance(warning, PoorTransmission))
    )
    tell(f"Wrote the answers and report.html in {folder}")
