"""Changing a colouring: Kempe switches outside a piece of the graph, and a search inside a bounded one.

The *ports* of a piece are its darts that point out of it. Colours are 1, 2 and 3, so the exclusive or of
two is the third, and switching a chain is an exclusive or with the colour that the chain lacks.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

from apexbatch.coloring.plane import LOOSE, PlaneGraph

Chain = list[int]


def chain_from(graph: PlaneGraph, port: int, ports: Sequence[int], kept: int) -> Chain:
    """The darts of the chain without the colour `kept`, from a port as far as a port or a loose dart."""
    mate, turn, color = graph.mate, graph.turn, graph.color
    ends = {LOOSE, *ports}
    chain = [port]
    d = mate[port]
    while d not in ends:
        onward = turn[d]
        if color[onward] == kept:
            onward = turn[onward]
        chain += (d, onward)
        d = mate[onward]
    return chain if d == LOOSE else [*chain, d]


def switch(graph: PlaneGraph, chains: Sequence[Chain], kept: int) -> None:
    color = graph.color
    for chain in chains:
        for d in chain:
            color[d] ^= kept


def switches(
    graph: PlaneGraph, ports: Sequence[int], kept: int
) -> Iterator[tuple[list[int], Sequence[Chain]]]:
    """Each set of the chains that meet the ports, fewest first, with the port colours that it would give."""
    colors = [graph.color[port] for port in ports]
    chains: list[Chain] = []
    for port, color in zip(ports, colors, strict=True):
        if color != kept and all(port != chain[-1] for chain in chains):
            chains.append(chain_from(graph, port, ports, kept))
    for count in range(1, len(chains) + 1):
        for chosen in combinations(chains, count):
            ends = {end for chain in chosen for end in (chain[0], chain[-1])}
            yield [c ^ kept if p in ends else c for p, c in zip(ports, colors, strict=True)], chosen


def fill(graph: PlaneGraph, darts: Sequence[int]) -> bool:
    """Colour the edges of these darts anew to fit the rest, by backtracking. For bounded pieces only."""
    mate, turn, color = graph.mate, graph.turn, graph.color
    edges = list({max(d, mate[d]): (d, d if mate[d] == LOOSE else mate[d]) for d in darts}.values())
    for d, e in edges:
        color[d] = color[e] = 0
    done = 0
    while 0 <= done < len(edges):
        d, e = edges[done]
        taken = (color[turn[d]], color[turn[turn[d]]], color[turn[e]], color[turn[turn[e]]])
        choice = color[d] + 1
        while choice in taken:
            choice += 1
        color[d] = color[e] = choice % 4
        done += 1 if choice < 4 else -1
    return done == len(edges)
