"""Edge lists, as NetworkX, spreadsheets and people write them."""

import csv
import re
from collections.abc import Hashable, Iterator

from apexbatch.errors import InputError

_HEADING = re.compile(
    r"(source|target|src|dst|from|to|head|tail|start|end|node|vertex|[uv])[ _]?[12ab]?", re.I
)
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_NUMBER = re.compile(r"[-+]?[0-9.,]+(e[-+]?[0-9]+)?", re.I)


def content_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, trimmed, with their numbers."""
    for number, line in enumerate(text.split("\n"), 1):
        if (line := line.strip()) and not line.startswith(("#", "%")):
            yield number, line


def parse_edge_list(text: str, source: str) -> list[tuple[Hashable, Hashable]]:
    """Two names a line. A weight, a colour or a dictionary of attributes may follow, and is ignored.

    Names become numbers if all of them are whole numbers.

    >>> parse_edge_list("source,target\\n1,2\\n2,3", "-")
    [(1, 2), (2, 3)]
    """
    rows = []
    for number, line in content_lines(text):
        try:
            fields = [] if line.startswith("sep=") else _fields(line)
        except (csv.Error, ValueError) as error:
            raise InputError(f"cannot split the line into names: {error}", source, number) from None
        if fields:
            rows.append((number, fields))
    later = {name for _, fields in rows[1:] for name in fields[:2]}
    # No vertex of a cubic graph occurs on one line only, so a heading cannot be mistaken for an edge.
    headed = len(rows) > 1 and all(_HEADING.fullmatch(name) and name not in later for name in rows[0][1][:2])
    columns = len(rows.pop(0)[1]) if headed else 0
    for number, fields in rows:
        weighted = len(fields) == 3 and _NUMBER.fullmatch(fields[2])
        if len(fields) < 2 or not all(fields[:2]) or not (len(fields) <= max(2, columns) or weighted):
            cause = f"expected the two ends of an edge, but found {' '.join(fields)[:60]!r}"
            raise InputError(f"{cause}; start a line that is no edge with #", source, number)
    pairs = [(fields[0], fields[1]) for _, fields in rows]
    numbered = all(_WHOLE_NUMBER.fullmatch(name) for pair in pairs for name in pair)
    return [(int(u), int(v)) if numbered else (u, v) for u, v in pairs]


def _fields(line: str) -> list[str]:
    line = re.sub(r"[\s,;]\{.*\}$|\s#(\s.*)?$", "", line)
    unquoted = re.sub(r'"[^"]*"', "", line)
    separator = next((mark for mark in "\t;," if mark in unquoted), " ")
    if separator == " ":
        line = re.sub(r"\s", " ", line)
    fields = [field.strip() for field in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    if separator == "\t":
        return list(filter(None, fields))
    while fields and not fields[-1]:
        fields.pop()
    return fields
