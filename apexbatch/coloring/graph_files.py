"""Reading the graphs in a file or on standard input, in whichever format they are."""

import re
import sys
from collections.abc import Hashable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from xml.etree import ElementTree

from apexbatch.coloring.edge_lists import content_lines, parse_edge_list
from apexbatch.coloring.graph_codes import LINE_HEADER, PLANAR_HEADER, parse_line, parse_planar_code
from apexbatch.errors import InputError
from apexbatch.formats.text import decode

MAX_BYTES = 1 << 30

BY_EXTENSION = {
    **dict.fromkeys((".g6", ".graph6", ".s6", ".sparse6"), "graph6"),
    **dict.fromkeys((".pc", ".plc", ".planar_code"), "planar_code"),
    ".graphml": "graphml",
}


@dataclass(frozen=True)
class InputGraph:
    """A graph and its place, which is the file and then the line or the graph's number in the file."""

    place: str
    vertices: Sequence[Hashable]
    edges: Sequence[tuple[Hashable, Hashable]]


def read_graphs(file: str, form: str | None = None) -> Iterator[InputGraph | InputError]:
    """Each graph of a file, or of standard input for "-". An error takes the place of what it spoils."""
    source = "<stdin>" if file == "-" else file
    try:
        data = _read_bytes(file, source)
        reader = _READERS[form or _format_of(data, source)]
        empty = True
        for graph in reader(data, source):
            empty = False
            yield graph
        if empty:
            raise InputError("there is no graph in it", source)
    except InputError as error:
        yield error


def _read_bytes(file: str, source: str) -> bytes:
    data = bytearray()
    try:
        with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as stream:
            while len(data) <= MAX_BYTES and (chunk := stream.read(1 << 20)):
                data += chunk
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", source) from None
    if len(data) > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES:,} bytes; split it", source)
    if data.startswith(b"\x1f\x8b"):
        raise InputError("it is compressed; pipe it through zcat", source)
    return bytes(data)


def _format_of(data: bytes, source: str) -> str:
    if PLANAR_HEADER.match(data):
        return "planar_code"
    if known := BY_EXTENSION.get(Path(source).suffix.lower()):
        return known
    # Without its header, planar code starts with a number of vertices, three neighbours and a zero.
    if len(data) > 4 and data[4] == 0 and all(0 < byte <= data[0] for byte in data[1:4]):
        return "planar_code"
    if re.match(rb"[\s\xef\xbb\xbf\xfe\xff]*<(\?xml|!--|graphml)", data[:1000].replace(b"\0", b"")):
        return "graphml"
    lines = [line for _, line in islice(content_lines(decode(data, source)), 20)]
    coded = sum(bool(re.fullmatch(r"(>>\w+<<)?[:;&]?[?-~]*", line)) for line in lines)
    return "graph6" if 2 * coded >= len(lines) else "edgelist"


def _read_lines(data: bytes, source: str) -> Iterator[InputGraph | InputError]:
    for number, line in content_lines(decode(data, source)):
        if code := LINE_HEADER.sub("", line, count=1):
            try:
                yield InputGraph(f"{source}:{number}", *parse_line(code))
            except InputError as error:
                yield InputError(error.cause, source, number)


def _read_planar_code(data: bytes, source: str) -> Iterator[InputGraph]:
    number = 1
    try:
        for vertices, edges in parse_planar_code(data):
            yield InputGraph(f"{source}, graph {number}", vertices, edges)
            number += 1
    except InputError as error:
        raise InputError(error.cause, f"{source}, graph {number}") from None


def _read_edge_list(data: bytes, source: str) -> Iterator[InputGraph]:
    if edges := parse_edge_list(decode(data, source), source):
        yield InputGraph(source, (), edges)


def _read_graphml(data: bytes, source: str) -> Iterator[InputGraph | InputError]:
    """Directions and attributes are ignored. NetworkX would read one graph only, and reorder its edges."""
    try:
        root = ElementTree.fromstring(_xml_text(data, source))
    except ElementTree.ParseError as error:
        raise InputError(f"this is not well-formed XML: {error}", source) from None
    for number, graph in enumerate(root.findall("{*}graph"), 1):
        place = f"{source}, graph {number}"
        try:
            vertices = [node.attrib["id"] for node in graph.findall(".//{*}node")]
            edges = [(edge.attrib["source"], edge.attrib["target"]) for edge in graph.findall(".//{*}edge")]
        except KeyError as error:
            yield InputError(f"a node or an edge has no attribute {error}", place)
            continue
        if graph.find(".//{*}hyperedge") is None:
            yield InputGraph(place, vertices, edges)
        else:
            yield InputError("the graph has a hyperedge", place)


def _xml_text(data: bytes, source: str) -> str:
    """The declared encoding is used only if the bytes are not Unicode, since editors leave it out of date."""
    try:
        return decode(data, source).lstrip()
    except InputError as error:
        declared = re.match(rb"<\?xml[^>]*encoding=[\"']([-\w]+)", data)
        try:
            return data.decode(declared[1].decode() if declared else "utf-8")
        except (LookupError, ValueError):
            raise error from None


_READERS = {
    "graph6": _read_lines,
    "sparse6": _read_lines,
    "planar_code": _read_planar_code,
    "edgelist": _read_edge_list,
    "graphml": _read_graphml,
}
