import struct
from random import Random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from apexbatch.coloring.graph_codes import parse_line, parse_planar_code
from apexbatch.coloring.graph_files import InputGraph, read_graphs
from apexbatch.errors import InputError

K4 = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)]
K4_LIST = "".join(f"{u} {v}\n" for u, v in K4)
K4_PLANAR = [4, 2, 3, 4, 0, 1, 4, 3, 0, 1, 2, 4, 0, 1, 3, 2, 0]
K4_XML = "".join(f'<edge source="é{u}" target="é{v}"/>' for u, v in K4)


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(content, name="input", form=None):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return [sorted(g.edges) if isinstance(g, InputGraph) else str(g) for g in read_graphs(name, form)]

    return read


@pytest.mark.parametrize("order", [2, 4, 8, 16, 17, 62, 63, 64, 130])
def test_the_line_codes_agree_with_networkx(order):
    for seed in range(6):
        graph = nx.gnm_random_graph(order, Random(seed).randint(0, 2 * order), seed=seed)
        assert sorted(parse_line(nx.to_graph6_bytes(graph, header=False).decode().strip())[1]) == sorted(
            graph.edges
        )
        graph = nx.MultiGraph(graph)
        graph.add_edges_from([(0, 0), *list(graph.edges())[:2]])
        vertices, edges = parse_line(nx.to_sparse6_bytes(graph, header=False).decode().strip())
        assert (len(vertices), sorted(edges)) == (order, sorted(graph.edges()))


@pytest.mark.parametrize(
    "content",
    [
        K4_LIST,
        K4_LIST.replace("\n", "\r\n").encode("utf-16"),
        "\ufeff# K4\n\n" + K4_LIST.replace("\n", " {'weight': 1, 'name': 'a b'}\n"),
        K4_LIST.replace("\n", " 0.5  # heavy\n").replace(" ", "\u00a0", 1),
        "Source,Target,Type\n" + K4_LIST.replace(" ", ", ").replace("\n", ",Undirected\n") + ",,\n",
        "sep=;\n" + "".join(f'"{u}";"{v}";1,5\n' for u, v in K4),
        K4_LIST.replace(" ", "\t\t"),
        b">>planar_code<<" + bytes(K4_PLANAR),
        bytes(K4_PLANAR),
        b">>planar_code le<<\0" + struct.pack("<17H", *K4_PLANAR),
        b">>planar_code be<<\0" + struct.pack(">17H", *K4_PLANAR),
        b">>planar_code<<\0" + struct.pack("<17H", *K4_PLANAR),
        b">>planar_code<<\0\0\0" + struct.pack(">17I", *K4_PLANAR),
    ],
)
def test_the_format_is_told_from_the_content(read, content):
    assert read(content) == [K4]


def test_names_stay_as_they_are_written(read):
    assert read('u v\nv "New York"\n007 u\n') == [[("007", "u"), ("u", "v"), ("v", "New York")]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "iso-8859-1"])
def test_graphml_gives_every_graph(read, encoding):
    text = f'<?xml version="1.0" encoding="iso-8859-1"?><graphml>{f"<graph>{K4_XML}</graph>" * 2}</graphml>'
    assert read(text.encode(encoding)) == [[(f"é{u}", f"é{v}") for u, v in K4]] * 2


def test_graphml_from_networkx_keeps_parallel_edges(read):
    assert read("\n".join(nx.generate_graphml(nx.MultiGraph([("a", "b")] * 3)))) == [[("a", "b")] * 3]


def test_planar_code_keeps_parallel_edges_and_loops():
    graphs = parse_planar_code(bytes([2, 2, 2, 2, 0, 1, 1, 1, 0, 2, 1, 1, 2, 0, 1, 2, 2, 0]))
    assert [edges for _, edges in graphs] == [[(1, 2)] * 3, [(1, 1), (1, 2), (2, 2)]]


def test_a_bad_line_spoils_only_its_own_graph(read):
    first, error, last = read(">>graph6<<C~\nC~~\n:CcKI\n")
    assert first == last == [(u - 1, v - 1) for u, v in K4]
    assert error == "input:2: graph6 for 4 vertices has 1 characters of edges, not 2"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "input: there is no graph in it"),
        ("# nothing\n", "input: there is no graph in it"),
        ("0 1 2 3\n", "input:1: expected the two ends of an edge, but found '0 1 2 3'"),
        (K4_LIST + "5\n", "input:7: expected the two ends"),
        (b"a \xe9\n", "input:1: byte 0xE9 is not valid UTF-8"),
        ("&C~", "input:1: digraph6"),
        ("~?", "input:1: the line ends before"),
        (b"\x1f\x8b\x08", "input: it is compressed"),
        (bytes(K4_PLANAR[:-2]), "input, graph 1: the planar code ends in the middle"),
        (bytes([*K4_PLANAR[:-2], 9, 0]), "input, graph 1: vertex 4 lists 9"),
        (bytes([*K4_PLANAR[:-2], 1, 0]), "input, graph 1: vertices 1 and 4 do not list each other"),
        ("<graphml><graph>", "input: this is not well-formed XML: no element found: line 1"),
        ("<graphml><graph><edge/></graph></graphml>", "input, graph 1: a node or an edge has no attribute"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "input, graph 1: the graph has a hyperedge"),
    ],
)
def test_bad_input_names_its_place_and_cause(read, content, message):
    (error,) = read(content)
    assert error.startswith(message)


@given(st.sampled_from([b"", b":", b"~", b">>planar_code<<", b"<graphml>", b"1 2\n"]), st.binary(max_size=30))
def test_no_input_gives_anything_but_graphs_and_errors(tmp_path_factory, start, rest):
    path = tmp_path_factory.getbasetemp() / "any"
    path.write_bytes(start + rest)
    assert {type(item) for item in read_graphs(str(path))} <= {InputGraph, InputError}
