"""Free homomorphic images of an outer extension, with their faces closed (Algorithms B.2.13 and B.4.8).

A *move* is a request of allHomImages. MERGE identifies two darts into inner vertices. JOIN makes two open
darts each other's reverse. Every other pair of darts is the reverse of one of these.

`corners` lists the darts e at which the face between e and its successor may have become too long.
"""

from apexbatch.kernels.images.layout import DEGREE, FAILED, FULL, GONE, HEAD, OPEN, PRED, SUCC, Shorts
from apexbatch.kernels.jit import kernel, routine

MERGE, JOIN = range(2)

# Rows of `work`. Along one branch each dart goes at most once and is joined at most once. Either lists
# at most four corners, one pair and one postponed digon for the darts concerned, so no row can fill.
CORNERS, PAIRS, SURVIVOR, POSTPONED = range(4)
WORK_ROWS, WORK_PER_DART = 4, 6


@routine
def copy_row(source: Shorts, row: int, target: Shorts, to: int) -> None:
    for e in range(source.shape[1]):
        target[to, e] = source[row, e]


@routine
def connect(shape: Shorts, link: Shorts, work: Shorts, corners: int, e: int, f: int) -> int:
    """Make `e` and `f` reverses, and list the four corners beside the new edge."""
    link[e], link[f] = f, e
    work[CORNERS, corners], work[CORNERS, corners + 1] = e, shape[e, PRED]
    work[CORNERS, corners + 2], work[CORNERS, corners + 3] = f, shape[f, PRED]
    return corners + 4


@routine
def merge(shape: Shorts, link: Shorts, work: Shorts, corners: int, e: int, f: int) -> int:
    """Identify `e` with `f`, and so on, a vertex at a time. Returns the corners listed, or FAILED."""
    work[PAIRS, 0], work[PAIRS, 1] = e, f
    pending = 2
    while pending:
        pending -= 2
        e, f = work[PAIRS, pending], work[PAIRS, pending + 1]
        while link[e] == GONE:
            e = work[SURVIVOR, e]
        while link[f] == GONE:
            f = work[SURVIVOR, f]
        if e == f:
            continue
        e, f = min(e, f), max(e, f)
        kept = shape[e, HEAD]
        # Two darts of one vertex would wind it up into fewer darts than its degree.
        if kept == shape[f, HEAD] or shape[e, DEGREE] != shape[f, DEGREE]:
            return FAILED
        for _ in range(shape[e, DEGREE]):
            back = link[f]
            link[f], work[SURVIVOR, f] = GONE, e
            if back != OPEN:
                if shape[back, HEAD] == kept:
                    return FAILED
                if link[e] == OPEN:
                    corners = connect(shape, link, work, corners, e, back)
                else:
                    # The edge comes back when this pair is merged. Until then, links stay symmetric.
                    link[back] = OPEN
                    work[PAIRS, pending], work[PAIRS, pending + 1] = link[e], back
                    pending += 2
            e, f = shape[e, SUCC], shape[f, SUCC]
    return corners


@routine
def is_long(shape: Shorts, link: Shorts, e1: int) -> bool:
    """Algorithm B.4.9 at one corner: it lies between inner corners, in neither a digon nor a triangle."""
    behind, e2 = link[e1], link[shape[e1, SUCC]]
    if max(behind, e2) >= OPEN:
        return False
    e0 = shape[behind, PRED]
    return bool(e0 != e2 and link[shape[e2, SUCC]] != e0)


@kernel
def is_outer_extension(shape: Shorts, link: Shorts) -> bool:
    """Whether a root has what the kernels rely on: symmetric links, no loop and no long face."""
    for e in range(len(link)):
        far = link[e]
        if far != OPEN and (far >= len(link) or link[far] != e or shape[far, HEAD] == shape[e, HEAD]):
            return False
    long_corners = 0
    for e in range(len(link)):
        long_corners += is_long(shape, link, e)
    return long_corners == 0


@routine
def apply(shape: Shorts, link: Shorts, work: Shorts, corners: int, kind: int, e: int, f: int) -> int:
    """Make one move. Returns the corners listed, or FAILED."""
    if kind == JOIN:
        if link[e] == OPEN and link[f] == OPEN:
            return FAILED if shape[e, HEAD] == shape[f, HEAD] else connect(shape, link, work, corners, e, f)
        e, f = (e, link[f]) if link[e] == OPEN else (link[e], f)
    return merge(shape, link, work, corners, e, f)


@routine
def fold(
    shape: Shorts,
    states: Shorts,
    parent: int,
    size: int,
    branches: Shorts,
    work: Shorts,
    kind: int,
    e: int,
    f: int,
) -> int:
    """Write the outer extensions that a move gives, from row `size` of `states`. Returns their end, or FULL.

    Those in which two digons meet are among them. `branches` holds the images whose digon case must wait.
    """
    copy_row(states, parent, branches, 0)
    depth = cursor = corners = 0
    while True:
        link = branches[depth]
        corners = apply(shape, link, work, corners, kind, e, f)
        if corners != FAILED:
            while cursor < corners and not is_long(shape, link, work[CORNERS, cursor]):
                cursor += 1
            if cursor < corners:
                e1 = work[CORNERS, cursor]
                e0, e2 = shape[link[e1], PRED], link[shape[e1, SUCC]]
                # Algorithm B.4.10: a triangle now, and a digon afterwards if the degrees allow one.
                if shape[e0, DEGREE] == shape[e2, DEGREE]:
                    work[POSTPONED, 4 * depth], work[POSTPONED, 4 * depth + 1] = e0, e2
                    work[POSTPONED, 4 * depth + 2], work[POSTPONED, 4 * depth + 3] = cursor, corners
                    copy_row(branches, depth, branches, depth + 1)
                    depth += 1
                kind, e, f = JOIN, e0, shape[e2, SUCC]
                continue
            if size == len(states):
                return FULL
            copy_row(branches, depth, states, size)
            size += 1

        if depth == 0:
            return size
        depth -= 1
        kind, e, f = MERGE, work[POSTPONED, 4 * depth], work[POSTPONED, 4 * depth + 1]
        cursor, corners = work[POSTPONED, 4 * depth + 2], work[POSTPONED, 4 * depth + 3]


@routine
def opens_digon(shape: Shorts, link: Shorts, e: int) -> bool:
    across = link[shape[e, SUCC]]
    return bool(across < OPEN and link[shape[across, SUCC]] == e)


@routine
def digons_meet(shape: Shorts, link: Shorts) -> bool:
    """Algorithm B.2.12. Identifying two such digons would identify two darts of one vertex, which fails."""
    last = FAILED
    for e in range(len(link)):
        if opens_digon(shape, link, e):
            if shape[e, HEAD] == last:
                return True
            last = shape[e, HEAD]
    return False
