"""Carry ES modules inside a page. A browser loads none from beside a file:// page, but it does from data: URLs."""

import re
from importlib.resources import files
from urllib.parse import quote

_IMPORT = re.compile(r'^(import [^;]* from ")\./([\w-]+\.js)";$', re.MULTILINE)


def asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def import_map(entry: str) -> dict[str, dict[str, str]]:
    """The module `entry` of this folder and all that it imports, each under the name psalm/FILE."""
    imports: dict[str, str] = {}
    names = [entry]
    for name in names:
        source = asset(name)
        names += [one for _, one in _IMPORT.findall(source) if one not in names]
        # A data: URL has no folder for "./" to mean.
        source = _IMPORT.sub(r'\1psalm/\2";', source) + f"//# sourceURL=psalm/{name}"
        imports[f"psalm/{name}"] = "data:text/javascript;charset=utf-8," + quote(source, safe=" !$&'()*+,/:;=>?@[]`{|}")
    return {"imports": imports}
