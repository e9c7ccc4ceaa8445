from pathlib import Path

import click

from psalm.cli.common import FILE, browser_options, serve


@click.command()
@click.argument("path", metavar="[SPEC]", type=FILE, required=False)
@browser_options
def edit(path: Path | None, port: int, no_browser: bool) -> None:
    """Draw, drag and solve a linkage in a browser. SPEC is a file, a new file's name or an example's."""
    from psalm.editor.file import SpecFile
    from psalm.editor.server import EditorServer

    file = SpecFile.opened(path)
    serve(EditorServer(file, port), f"Editing {file.path.name}", no_browser)
