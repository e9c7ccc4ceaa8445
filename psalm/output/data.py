"""Strict JSON, and CSV that is safe to open in a spreadsheet."""

import csv
import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any

import numpy as np

from psalm.spec.files import replacing

_MOST_IN_MEMORY = 20_000_000


def to_json(data: object) -> str:
    """JSON in which NaN and infinity are null."""
    return json.dumps(plain(data), allow_nan=False)


def plain(data: object) -> Any:
    """Dataclasses and arrays as dicts and lists, with None for what is not finite."""
    if isinstance(data, np.ndarray):
        if data.dtype != float:
            return data.tolist()
        finite = np.isfinite(data)
        return (data + 0 if finite.all() else np.where(finite, data + 0, np.array(None))).tolist()
    if is_dataclass(data):
        return {field.name: plain(getattr(data, field.name)) for field in fields(data)}
    if isinstance(data, dict):
        return {key: plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [plain(item) for item in data]
    if isinstance(data, float):
        return float(data) if math.isfinite(data) else None
    return data.item() if isinstance(data, np.generic) else data


def write_csv(path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table atomically. None and NaN leave their cells empty."""
    with replacing(path) as draft, SpooledTemporaryFile(_MOST_IN_MEMORY, "w+", encoding="utf-8", newline="") as text:
        writer = csv.writer(text)
        writer.writerow(map(_cell, headings))
        writer.writerows(map(_cell, row) for row in rows)
        text.seek(0)
        # Spreadsheets need the byte-order mark to read UTF-8, but some scripts trip on it: add it only if needed.
        encoding = "utf-8" if all(line.isascii() for line in text) else "utf-8-sig"
        text.seek(0)
        with draft.open("w", encoding=encoding, newline="") as file:
            file.writelines(text)


def _cell(value: object) -> object:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    # A leading apostrophe stops a spreadsheet from running a name as a formula.
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) else value
