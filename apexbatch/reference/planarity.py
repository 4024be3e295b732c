"""Face walks and Euler's formula for a pseudo-embedding (Section 7.1, "Check planarity")."""

from apexbatch.model.darts import NIL, Darts

Walk = tuple[int, ...]


def get_walks(z: Darts) -> list[Walk]:
    """Algorithm B.4.2: the closed walks round the faces. A walk steps across the gap of a boundary vertex."""
    visited: set[int] = set()
    walks = []
    for e in z.darts:
        walk = []
        while e not in visited:
            visited.add(e)
            walk.append(e)
            e = z.rev[z.succ[e] if z.succ[e] != NIL else z.incidence[z.head[e]][0]]
        if walk:
            walks.append(tuple(walk))
    return walks


def is_planar(z: Darts) -> bool:
    """Algorithm B.4.3: whether a connected pseudo-embedding lies on the sphere."""
    return len(z.vertices) - len(z.darts) // 2 + len(get_walks(z)) == 2
