"""One walk of a switch tree, for 512 supports at once: which colourings have a semi-matching that keeps them?

Each depth of the tree has a *level* with half as many points as the one above. A point stands for the
colourings that the chains on the path switch into each other.
"""

from apexbatch.kernels.jit import routine
from apexbatch.kernels.reducibility.lanes import Words, any_lane, load, no_lanes, store
from apexbatch.kernels.reducibility.switch_tree import END, PIVOT, VECTOR, Table

# The level of n points is points n to 2n - 1 of one array. A point is two cells.
# WHOLE: all its colourings are alive. DOUBTED: they are, and one of them has no semi-matching yet.
WHOLE, DOUBTED = range(2)


@routine
def _descend(levels: Words, points: int, vector: int, pivot: int) -> bool:
    """Merge the points of a level that one chain switches into each other. Say whether any is doubted."""
    doubts = no_lanes()
    for merged in range(points >> 1, points):
        a = merged + (merged & -pivot)
        b = a ^ vector
        whole = load(levels, 2 * a + WHOLE) & load(levels, 2 * b + WHOLE)
        doubted = whole & (load(levels, 2 * a + DOUBTED) | load(levels, 2 * b + DOUBTED))
        store(levels, 2 * merged + WHOLE, whole)
        store(levels, 2 * merged + DOUBTED, doubted)
        doubts = doubts | doubted
    return any_lane(doubts)


@routine
def _ascend(levels: Words, points: int, vector: int, pivot: int) -> bool:
    """Lift the doubts that were settled below `_descend`. Say whether any is left."""
    doubts = no_lanes()
    for merged in range(points >> 1, points):
        a = merged + (merged & -pivot)
        b = a ^ vector
        unsettled = ~load(levels, 2 * merged + WHOLE) | load(levels, 2 * merged + DOUBTED)
        at_a = load(levels, 2 * a + DOUBTED) & unsettled
        at_b = load(levels, 2 * b + DOUBTED) & unsettled
        store(levels, 2 * a + DOUBTED, at_a)
        store(levels, 2 * b + DOUBTED, at_b)
        doubts = doubts | at_a | at_b
    return any_lane(doubts)


@routine
def _settle(levels: Words, points: int, vector: int) -> bool:
    """At a leaf, a point has its semi-matching if the last switch leads to a whole point."""
    doubts = no_lanes()
    for a in range(points, 2 * points):
        doubted = load(levels, 2 * a + DOUBTED) & ~load(levels, 2 * (a ^ vector) + WHOLE)
        store(levels, 2 * a + DOUBTED, doubted)
        doubts = doubts | doubted
    return any_lane(doubts)


@routine
def try_semi_matchings(nodes: Table, node: int, last: int, levels: Words, points: int, path: Table) -> bool:
    """Leave doubted just the points that no semi-matching settles. Say whether there are any."""
    depth, end, doubts = 0, last, True
    while True:
        if doubts and node < end:
            if nodes[node, END] == node + 1:
                doubts = _settle(levels, points, nodes[node, VECTOR])
                node += 1
            elif _descend(levels, points, nodes[node, VECTOR], nodes[node, PIVOT]):
                path[depth] = node
                depth, points, end, node = depth + 1, points >> 1, nodes[node, END], node + 1
            else:
                node = nodes[node, END]
        elif depth == 0:
            return doubts
        else:
            depth, points, node = depth - 1, points << 1, end
            doubts = _ascend(levels, points, nodes[path[depth], VECTOR], nodes[path[depth], PIVOT])
            end = nodes[path[depth - 1], END] if depth else last
