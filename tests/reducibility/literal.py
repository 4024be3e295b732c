"""Definitions 3.3 to 3.5 with no economy at all, as a judge of both engines."""

from itertools import chain, combinations


def partitions(edges):
    if not edges:
        yield ()
        return
    first, *rest = edges
    yield from (((first,), *others) for others in partitions(rest))
    for partner in rest:
        for others in partitions([edge for edge in rest if edge != partner]):
            yield ((first, partner), *others)


def every_semi_matching(rings, edges):
    ring_of = [ring for ring, size in enumerate(rings) for _ in range(size)]
    for partition in partitions(list(edges)):
        matches = [part for part in partition if len(part) == 2]
        overlap = any(a < c < b < d for a, b in matches for c, d in matches)
        if not overlap and all(ring_of[a] == ring_of[b] for a, b in matches):
            yield partition


def switches(colouring, pair, matching):
    for size in range(len(matching) + 1):
        for chains in combinations(matching, size):
            moved = set(chain(*chains))
            yield tuple(sum(pair) - c if edge in moved else c for edge, c in enumerate(colouring))


def edges_in(colouring, pair):
    return [edge for edge, colour in enumerate(colouring) if colour in pair]


def largest_semi_consistent(rings, colourings):
    def stays(colouring, pair):
        matchings = every_semi_matching(rings, edges_in(colouring, pair))
        return any(colourings.issuperset(switches(colouring, pair, matching)) for matching in matchings)

    kept = {c for c in colourings if all(stays(c, pair) for pair in combinations((1, 2, 3), 2))}
    return kept if kept == colourings else largest_semi_consistent(rings, kept)
