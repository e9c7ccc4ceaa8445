from pathlib import Path

import click

import psalm
from psalm.cli.common import FILE, json_option, show, show_file, show_json, tell
from psalm.errors import PsalmError, listed, suggest
from psalm.output.text import paragraphs, table
from psalm.spec.files import read_text, write_text
from psalm.spec.gallery import examples


@click.command()
@click.argument("name", required=False)
@click.option(
    "-o",
    "--output",
    type=FILE,
    metavar="SPEC.yaml",
    help="Where to write it; - prints it.  [default: NAME.yaml]",
)
@json_option
def example(name: str | None, output: Path | None, as_json: bool) -> None:
    """List the example specs, or write one out to start from."""
    if name is None:
        _list_examples(as_json)
        return
    name, files = name.removesuffix(".yaml"), examples()
    if name not in files:
        raise PsalmError(f"there is no example '{name}'. {suggest(name, files)}")
    from psalm.spec.document import parse
    from psalm.spec.inclusion import file_names, file_path

    text, output = read_text(files[name]), output or Path(files[name].name)
    document = parse(text, name, files[name].parent)
    named = dict.fromkeys(file_path(document, node) for _, node in file_names(document))
    if str(output) == "-":
        show_file(text)
        if named:
            tell(f"It needs {listed(path.name for path in named)}. Leave out '-o -' to have that written too.")
        return
    if output.is_file() and output.read_bytes() != text.encode():
        raise PsalmError(f"{output} already exists. Choose another name with -o.")
    copies = {output.with_name(path.name): read_text(path) for path in named}
    for copy, content in copies.items():
        if copy.is_file() and copy.read_bytes() != content.encode():
            raise PsalmError(
                f"the example needs its own {copy.name}, but {copy} exists. Choose another folder with -o."
            )
    for path, content in ({output: text} | copies).items():
        write_text(path, content)
    tell(f"Wrote {listed([output, *copies])}")
    if as_json:
        show_json({"output": str(output)})


def _command_for(spec: "psalm.Spec") -> str:
    sections: dict[str, object] = {
        "search": spec.search,
        "tolerance": spec.clearances,
        "fourbar": spec.four_bar,
        "synthesize": spec.synthesis,
        "balance": spec.balance,
    }
    sections |= {"vibration": any(mass.section for mass in spec.masses.values()), "forces": spec.masses}
    return next((command for command, section in sections.items() if section), "analyze")


def _list_examples(as_json: bool) -> None:
    from psalm.spec.reader import read_spec

    rows = []
    for name, path in examples().items():
        spec = read_spec(path)
        rows.append((name, _command_for(spec), spec.title))
    if as_json:
        show_json({"examples": [dict(zip(("name", "command", "title"), row, strict=True)) for row in rows]})
    else:
        listing = table(["Example", "For", "What it is"], sorted(rows, key=lambda row: row[1]), words=3)
        show(paragraphs(listing, "Write one out with: psalm example NAME"))
