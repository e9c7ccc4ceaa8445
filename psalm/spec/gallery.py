"""The example specs that ship with PSALM."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent


def examples() -> dict[str, Path]:
    """Each example's file, by name."""
    # A wheel carries the examples inside the package; a checkout has them in specs/.
    folder = _PACKAGE / "gallery" if (_PACKAGE / "gallery").is_dir() else _PACKAGE.parent / "specs"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"), key=lambda path: path.stem)}
