"""What the commands share: arguments, and the two output streams."""

import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from psalm.errors import PsalmError
from psalm.output.text import printable
from psalm.spec.files import check_writable, file_kind

if TYPE_CHECKING:
    from psalm.page.server import LoopbackServer
    from psalm.spec.model import Spec

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)

spec_argument = click.argument("path", metavar="SPEC", type=FILE)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object in place of the tables.")
report_option = click.option("--report", type=FILE, metavar="PAGE.html", help="Also write a page that shows it moving.")
motion_option = click.option("--motion", metavar="NAME", help="One of the spec's motions.  [default: its input]")


def output_option(metavar: str, description: str) -> Callable[[Command], Command]:
    return click.option("-o", "--output", type=FILE, metavar=metavar, help=description)


def browser_options(command: Command) -> Command:
    command = click.option("--no-browser", is_flag=True, help="Only print the address.")(command)
    return click.option("--port", type=click.IntRange(0, 65535), default=0, help="[default: any that is free]")(command)


def serve(server: "LoopbackServer", doing: str, no_browser: bool) -> None:
    import webbrowser

    with server, suppress(KeyboardInterrupt):
        click.echo(server.address)
        tell(f"{doing}. Ctrl-C stops.")
        if not no_browser:
            # A text browser would hold this thread, and the server with it.
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        server.serve_forever()


def show(text: str) -> None:
    click.echo(printable(text))


def show_file(text: str) -> None:
    """Print a file's content, which is UTF-8 whatever the terminal's encoding is."""
    click.echo(text.encode(), nl=False)


def show_json(data: object) -> None:
    from psalm.output.data import to_json

    click.echo(to_json(data))


def tell(text: str) -> None:
    """Say something on standard error, which keeps standard output for the result."""
    click.echo(printable(text), err=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"warning: {warning}")


def warn_of_doubts(spec: "Spec") -> list[str]:
    """Say them before any long work, and return them so that they are not said twice."""
    from psalm.topology.doubts import doubts

    found = doubts(spec)
    warn(found)
    return found


def check_output(
    output: Path | None, source: Path | None, mend: str = "Choose another name.", endings: Sequence[str] = ()
) -> None:
    """Refuse, before any work, an output that cannot be written or that is the input."""
    if output is None:
        return
    if endings:
        file_kind(output, endings)
    if source and output.exists() and source.exists() and output.samefile(source):
        raise PsalmError(f"{output} is the spec itself, and would be overwritten. {mend}")
    check_writable(output)
