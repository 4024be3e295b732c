"""The compact codes of nauty and plantri: graph6, sparse6 and planar code.

NetworkX reads the first two, but takes half a minute over a graph6 line of 10,000 vertices, and builds
every vertex that a damaged line claims to have.
"""

import re
from collections import Counter
from collections.abc import Iterator
from math import isqrt
from typing import Literal

from apexbatch.errors import InputError

Numbered = tuple[range, list[tuple[int, int]]]
"""The vertices and the edges."""

LINE_HEADER = re.compile(r">>(graph6|sparse6)<<")
PLANAR_HEADER = re.compile(rb">>planar_code(?: (le|be))?<<")
_BITS = {code: f"{code - 63:06b}" for code in range(63, 127)}


def parse_line(line: str) -> Numbered:
    """One graph in graph6 or sparse6.

    >>> parse_line("Bw")
    (range(0, 3), [(0, 1), (0, 2), (1, 2)])
    """
    if line.startswith(("&", ";", ">>digraph6")):
        raise InputError("digraph6 and incremental sparse6 are not read; convert the file with nauty's copyg")
    sparse = line.startswith(":")
    code = line[sparse:]
    if stray := re.search(r"[^?-~]", code):
        raise InputError(f"{stray[0]!r} cannot occur in {'sparse6' if sparse else 'graph6'}")
    start, stop = (2, 8) if code.startswith("~~") else (1, 4) if code.startswith("~") else (0, 1)
    if len(code) < stop:
        raise InputError("the line ends before the number of vertices does")
    order = int(code[start:stop].translate(_BITS), 2)
    return range(order), (_sparse6_edges if sparse else _graph6_edges)(order, code[stop:])


def _graph6_edges(order: int, code: str) -> list[tuple[int, int]]:
    pairs = order * (order - 1) // 2
    if len(code) != (length := (pairs + 5) // 6):
        raise InputError(f"graph6 for {order} vertices has {length} characters of edges, not {len(code)}")
    edges = []
    for found in re.finditer(r"[^?]", code):
        for position, bit in enumerate(_BITS[ord(found[0])], 6 * found.start()):
            if bit == "1" and position < pairs:
                v = (1 + isqrt(1 + 8 * position)) // 2
                edges.append((position - v * (v - 1) // 2, v))
    return edges


def _sparse6_edges(order: int, code: str) -> list[tuple[int, int]]:
    bits, width = code.translate(_BITS), max(order - 1, 0).bit_length()
    edges, v = [], 0
    for start in range(0, len(bits) - width, width + 1):
        v += bits[start] == "1"
        u = int("0" + bits[start + 1 : start + 1 + width], 2)
        if max(u, v) >= order:
            break
        if u > v:
            v = u
        else:
            edges.append((u, v))
    return edges


def parse_planar_code(data: bytes) -> Iterator[Numbered]:
    """Each graph, with vertices from 1. Nothing marks where a graph starts, so a fault ends the reading."""
    position, marked = 0, None
    while data[position : position + 3] not in (b"", b"\n", b"\r\n"):
        if header := PLANAR_HEADER.match(data, position):
            position, marked = header.end(), header[1]
            continue
        try:
            graph, position = _planar_graph(data, position, "little" if marked == b"le" else "big")
        except InputError:
            if marked or data[position]:
                raise
            # Programs differ in the byte order that they leave unmarked. Only one order gives a graph.
            graph, position = _planar_graph(data, position, "little")
        yield graph


def _planar_graph(data: bytes, position: int, byte_order: Literal["big", "little"]) -> tuple[Numbered, int]:
    def take(width: int) -> int:
        nonlocal position
        position += width
        if position > len(data):
            raise InputError("the planar code ends in the middle of a graph")
        return int.from_bytes(data[position - width : position], byte_order)

    # A zero for the number of vertices says that all numbers are twice as wide.
    width = 1
    while not (order := take(width)) and width < 4:
        width *= 2
    listed: Counter[tuple[int, int]] = Counter()
    for u in range(1, order + 1):
        while v := take(width):
            if v > order:
                raise InputError(f"vertex {u} lists {v}, but there are only {order} vertices")
            listed[u, v] += 1
    edges = []
    for (u, v), times in listed.items():
        if listed[v, u] != times or (u == v and times % 2):
            raise InputError(f"vertices {u} and {v} do not list each other equally often")
        edges += [(u, v)] * (times if u < v else times // 2 if u == v else 0)
    return (range(1, order + 1), edges), position
