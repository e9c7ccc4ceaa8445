"""Find rows that sum up the others, and so are no targets."""

import re
from collections.abc import Callable, Iterable

from psalm.spec.tables.model import Numbers, Row, Table
from psalm.spec.tables.numbers import is_number

_LABEL = re.compile(
    r"(?:(?:grand|sub|column) ?)?(?:mean|average|avg|median|totals?|sum|count|std?\.? ?dev\w*(?:\.[sp])?|std|sd|rms"
    r"|standard deviation|variance|mittel(?:wert)?|durchschnitt|summe|gesamt|ergebnis|moyenne|somme|promedio|m[eé]dia"
    r"|suma|somma|totale|totaal|gemiddelde|[σ∑]|(?P<extreme>min|max|range)(?:imum)?)"
    r"(?: values?| of .*| [xy]| ?\(.*\))?[ .:=]*"
)
_Statistic = Callable[[list[float]], float]
_TOTALS: dict[str, _Statistic] = {"mean": lambda values: sum(values) / len(values), "sum": sum}
_EXTREMES: dict[str, _Statistic] = {"min": min, "max": max, "range": lambda values: max(values) - min(values)}


def check_summaries(table: Table, data: list[Row], numbers: list[Numbers]) -> None:
    labels = {rank: label for rank, row in enumerate(data) if (label := _label(row, row is data[-1]))}
    plain = [rank for rank in range(len(data)) if rank not in labels]
    columns = _columns(numbers[rank] for rank in plain)
    for rank, (cell, extreme) in labels.items():
        statistics = [_EXTREMES[extreme]] if extreme else _TOTALS.values()
        is_below = not extreme and bool(plain) and rank > plain[-1]
        if is_below or any(_equals(numbers[rank], statistic, columns) for statistic in statistics):
            cause = f"the row '{cell}' seems to sum up the others"
            raise table.error(data[rank].line, cause, "Remove it, or if it is a target, give it another name.")
        table.warn(data[rank].line, f"the row '{cell}' is read as a target. If it sums up the others, remove it")
    if len(data) > 2 and len(numbers[-1]) > 1 and not labels:
        for name, statistic in _TOTALS.items():
            if _equals(numbers[-1], statistic, _columns(numbers[:-1])):
                table.warn(data[-1].line, f"this row is the {name} of those above, and is read as a target")
                return


def _label(row: Row, is_last: bool) -> tuple[str, str | None] | None:
    for index, cell in enumerate(row.cells):
        match = _LABEL.fullmatch(cell.lower())
        # After the numbers and above the last row, 'max' is a note on a target.
        if match and not (match["extreme"] and not is_last and any(map(is_number, row.cells[:index]))):
            return cell, match["extreme"]
    return None


def _columns(rows: Iterable[Numbers]) -> dict[str, list[float]]:
    columns: dict[str, list[float]] = {}
    for row in rows:
        for name, (digits, _) in row.items():
            columns.setdefault(name, []).append(float(digits))
    return columns


def _equals(row: Numbers, statistic: _Statistic, columns: dict[str, list[float]]) -> bool:
    """To the digits shown, if there are enough of them to rule out chance."""
    for name, (digits, _) in row.items():
        decimals = len(re.split("[eE]", digits)[0].partition(".")[2])
        slack = 1e-9 * abs(float(digits)) + 0.5 * 10.0**-decimals * (decimals > 1 and "e" not in digits.lower())
        if name not in columns or not abs(statistic(columns[name]) - float(digits)) <= slack + 1e-12:
            return False
    return True
