"""Blocking by earlier configurations (Algorithm A.7.1 with no centre), through a trie of their walks.

A configuration maps into an image exactly when a list of *steps* can be followed there. A step leaves a
vertex already found, so many turns clockwise from the dart by which it was found. Either it must arrive at
a vertex of a given degree, which is then found too, or by a given dart of a vertex already found.
Vertex 0 stands for the outside: the one step from it tries a dart of the image as the special dart.
"""

from apexbatch.kernels.images.layout import (
    DEGREE,
    GONE,
    HEAD,
    MAX_DARTS,
    NUMBER_BITS,
    OPEN,
    PRED,
    SUCC,
    Flags,
    Ints,
    Shorts,
)
from apexbatch.kernels.jit import kernel, routine

# The fields of a step. Its degree is 0 if it leads to a vertex already found.
SOURCE, TURNS, WANTED_DEGREE, TARGET, TARGET_TURNS = range(5)

# Columns of the trie. The walk goes to PASS if the step holds, else to MISS, and ends at node 0.
STEP, PASS, MISS, OWNER = range(4)
NOBODY = -1

# Rows of `rounds`, which lists every vertex twice over, so that turning is an addition.
ACROSS, DEGREE_ACROSS, PLACE, FOUND = range(4)


@routine
def step_of(source: int, turns: int, degree: int, target: int, target_turns: int) -> int:
    step = (target_turns << NUMBER_BITS | target) << NUMBER_BITS | int(degree)
    return (step << NUMBER_BITS | turns) << NUMBER_BITS | source


@routine
def field(step: int, which: int) -> int:
    return step >> which * NUMBER_BITS & MAX_DARTS


@routine
def special_dart(shape: Shorts, link: Shorts) -> int:
    """A dart with the largest degrees, since few darts of an image can match it."""
    best = most = 0
    for e in range(len(link)):
        if link[e] != OPEN:
            degrees = int(shape[e, DEGREE]) << NUMBER_BITS | int(shape[link[e], DEGREE])
            if degrees > most:
                best, most = e, degrees
    return best


@kernel
def write_steps(shape: Shorts, link: Shorts, steps: Ints, work: Ints) -> int:
    """Fill `steps[0]` for a configuration and `steps[1]` for its mirror. Returns how many vertices they find.

    There is one step from the outside and one for each inner edge. Those that find vertices come first,
    breadth first: they reject the most, and many walks share them.
    """
    entry, vertex_of, turns_of = work[0], work[1], work[2]
    for mirrored in range(2):
        turn = PRED if mirrored else SUCC
        for e in range(len(link)):
            vertex_of[e] = 0
        entry[1] = special_dart(shape, link)
        steps[mirrored, 0] = step_of(0, 0, shape[entry[1], DEGREE], 1, 0)
        vertex_of[shape[entry[1], HEAD]] = found = vertex = 1
        closing = steps.shape[1]
        while vertex <= found:
            e = entry[vertex]
            for turns in range(shape[e, DEGREE]):
                turns_of[e] = turns
                far = link[e]
                if far != OPEN:
                    other = vertex_of[shape[far, HEAD]]
                    if other == 0:
                        steps[mirrored, found] = step_of(vertex, turns, shape[far, DEGREE], found + 1, 0)
                        found += 1
                        entry[found], vertex_of[shape[far, HEAD]] = far, found
                    elif other < vertex and turns > 0:
                        closing -= 1
                        steps[mirrored, closing] = step_of(vertex, turns, 0, other, turns_of[far])
                e = shape[e, turn]
            vertex += 1
    return found


@kernel
def build_trie(steps: Ints, starts: Ints, blockers: Ints, degrees: Flags, trie: Ints) -> None:
    """File the walks of `blockers`, but for those that need a degree which is not among `degrees`.

    Configuration k has the steps from ``starts[k]`` to ``starts[k + 1]``, half of them for its mirror.
    `trie` has a row for each of those steps, and one more.
    """
    trie[0, PASS] = trie[0, MISS] = 0
    size = 1
    # A new branch goes in front of its siblings, so the first blocker is filed last.
    for place in range(len(blockers) - 1, -1, -1):
        blocker = blockers[place]
        begin, end = starts[blocker], starts[blocker + 1]
        middle = (begin + end) // 2
        possible = True
        for i in range(begin, middle):
            degree = field(steps[i], WANTED_DEGREE)
            possible &= degree == 0 or degrees[degree]
        if not possible:
            continue
        node = 0
        for i in range(begin, end):
            child = trie[node, PASS]
            while child != trie[node, MISS] and trie[child, STEP] != steps[i]:
                child = trie[child, MISS]
            if child == trie[node, MISS]:
                child = size
                size += 1
                trie[child, STEP], trie[child, OWNER] = steps[i], NOBODY
                trie[child, PASS] = trie[child, MISS] = trie[node, PASS]
                trie[node, PASS] = child
            node = child
            if i + 1 == middle or i + 1 == end:
                trie[node, OWNER] = blocker
                node = 0


@routine
def find_blocker(shape: Shorts, link: Shorts, trie: Ints, rounds: Shorts) -> int:
    """A configuration of the trie that maps into the image, or NOBODY."""
    for e in range(len(link)):
        place, far = e + shape[e, HEAD], link[e]
        again = place + shape[e, DEGREE]
        rounds[PLACE, place] = rounds[PLACE, again] = place
        rounds[ACROSS, place] = rounds[ACROSS, again] = far + shape[far, HEAD] if far < OPEN else OPEN
        rounds[DEGREE_ACROSS, place] = rounds[DEGREE_ACROSS, again] = shape[far, DEGREE] if far < OPEN else 0
    outside = rounds[FOUND, 0] = 2 * len(link)
    for e in range(len(link)):
        if link[e] == GONE:
            continue
        rounds[ACROSS, outside], rounds[DEGREE_ACROSS, outside] = e + shape[e, HEAD], shape[e, DEGREE]
        node = trie[0, PASS]
        while node:
            step = trie[node, STEP]
            place = rounds[FOUND, field(step, SOURCE)] + field(step, TURNS)
            if field(step, WANTED_DEGREE):
                holds = rounds[DEGREE_ACROSS, place] == field(step, WANTED_DEGREE)
                rounds[FOUND, field(step, TARGET)] = rounds[ACROSS, place]
            else:
                arrival = rounds[FOUND, field(step, TARGET)] + field(step, TARGET_TURNS)
                holds = rounds[ACROSS, place] == rounds[PLACE, arrival]
            if holds and trie[node, OWNER] != NOBODY:
                return int(trie[node, OWNER])
            node = trie[node, PASS if holds else MISS]
    return NOBODY
