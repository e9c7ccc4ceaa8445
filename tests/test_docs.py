"""Run the examples in the docs.

A YAML block is checked as a spec; a fragment is laid over the four-bar example first. One with a title is saved under
that name. In a console block each command must succeed, and print the lines shown under it.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import yaml

import psalm
from tests.support.specs import ROOT, SPECS, data_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def squeezed(text):
    return [" ".join(line.split()) for line in text.splitlines()]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
@pytest.mark.usefixtures("brief_search")
def test_the_examples_run(page, command):
    shutil.copytree(SPECS, "specs")
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).write_text(text, encoding="utf-8")
        if language == "yaml":
            whole = (
                text
                if text.startswith("psalm:")
                else yaml.safe_dump(data_of("four-bar") | yaml.safe_load(text), sort_keys=False)
            )
            psalm.loads(whole)
        elif language == "python":
            exec(text, {})
        elif language == "console":
            for example in text.split("$ psalm ")[1:]:
                call, *shown = squeezed(example)
                run = command(*shlex.split(call, comments=True))
                assert run.status == 0, run.err
                assert set(shown) <= set(squeezed(run.out + run.err)), run.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / (target or page.name)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
