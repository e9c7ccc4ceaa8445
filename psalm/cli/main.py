"""The `psalm` command."""

import atexit
import errno
import gc
import io
import os
import sys
from typing import Any, NoReturn

import click

from psalm.cli.analyze import analyze
from psalm.cli.build import build
from psalm.cli.check import check
from psalm.cli.common import show_json, tell
from psalm.cli.convert import convert, schema
from psalm.cli.edit import edit
from psalm.cli.example import example
from psalm.cli.fourbar import fourbar
from psalm.cli.pictures import export, plot, report, view
from psalm.cli.search import search, topologies
from psalm.cli.studies import balance, forces, tolerance, vibration
from psalm.cli.synthesize import synthesize
from psalm.errors import NoAnswerError, PsalmError
from psalm.garbage import collect_seldom


class _Commands(click.Group):
    """Turns PSALM's errors into a message and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        wants_json = "--json" in ctx.args

        def fail(error: PsalmError) -> NoReturn:
            tell(str(error))
            if wants_json:
                show_json({**error.details, "error": str(error)})
            ctx.exit(1 if isinstance(error, NoAnswerError) else 2)

        try:
            return super().invoke(ctx)
        except PsalmError as error:
            fail(error)
        except click.UsageError as error:
            if wants_json:
                show_json({"error": error.format_message()})
            raise
        except KeyboardInterrupt:
            tell("Interrupted.")
            ctx.exit(130)
        except MemoryError:
            fail(PsalmError("the memory ran out. Close other programs, or ask for fewer steps, builds or cores."))
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.ENOSPC):
                fail(PsalmError(f"the operating system stopped the work: {error}."))
            # Python would fail again as it flushed standard output on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            tell(f"cannot write the output: {error.strerror}.")
            ctx.exit(2)


@click.group(
    cls=_Commands,
    commands=[
        example,
        edit,
        check,
        analyze,
        synthesize,
        fourbar,
        report,
        view,
        plot,
        export,
        build,
        convert,
        schema,
        tolerance,
        forces,
        balance,
        vibration,
        topologies,
        search,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="psalm-linkage", prog_name="psalm")
def main() -> None:
    """Design planar linkages of pins and slides. New here? Start with 'psalm example'.

    Exit status: 0 done, 1 a valid spec with no answer, 2 a bad spec or call, or any other failure.
    """
    collect_seldom()
    atexit.register(gc.freeze)  # and not at all on the way out
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
