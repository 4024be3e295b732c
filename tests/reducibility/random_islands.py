"""Seeded plane islands of any shape: a random cubic graph with edges subdivided for rings and dummies."""

import itertools
import random

from apexbatch.model.island import Island


class Sketch:
    """Rows of edge names. An edge that is in one row only is pendant."""

    def __init__(self, rows):
        self.rows = rows
        self.names = itertools.count(len(rows) * 3 // 2)

    def other_end(self, vertex, edge):
        return next((v for v, row in enumerate(self.rows) if v != vertex and edge in row), vertex)

    def face(self, side):
        walk = []
        while side not in walk:
            walk.append(side)
            vertex = self.other_end(*side)
            side = vertex, self.rows[vertex][(self.rows[vertex].index(side[1]) + 1) % 3]
        return walk

    def inner_sides(self, sides=None):
        sides = sides or [(v, edge) for v, row in enumerate(self.rows) for edge in row]
        return [side for side in sides if self.other_end(*side) != side[0]]

    def sprout(self, side, pendant):
        """Subdivide an edge, with `pendant` pointing into the face on this side."""
        far, onward = self.rows[self.other_end(*side)], next(self.names)
        far[far.index(side[1])] = onward
        self.rows.append([side[1], pendant, onward])

    def split_a_face(self, chance):
        faces = [self.face(chance.choice(self.inner_sides())) for _ in range(3)]
        first, second = chance.sample(max(faces, key=len), 2)
        chord = next(self.names)
        self.sprout(first, chord)
        self.sprout(second, chord)


def random_island(seed, rings, dummies, faces):
    """An island with `faces` faces in all, or more if its ring faces would otherwise share an edge."""
    chance, sketch = random.Random(seed), Sketch([[0, 1, 2], [2, 1, 0]])
    for _ in range(faces - 3):
        sketch.split_a_face(chance)
    while True:
        holes = [chance.choice(sketch.inner_sides()) for _ in rings]
        edges = [edge for hole in holes for _, edge in sketch.face(hole)]
        if len(set(edges)) == len(edges):
            break
        sketch.split_a_face(chance)
    return _finished(chance, sketch, holes, rings, dummies)


def random_band(seed, rings, dummies, n):
    """A closed band of n faces between two rings. These are far more often hard to reduce."""
    outer = [[(i - 1) % n, i, 2 * n + i] for i in range(n)]
    inner = [[n + i, n + (i - 1) % n, 2 * n + i] for i in range(n)]
    return _finished(random.Random(seed), Sketch(outer + inner), [(0, 0), (n + 1, n)], rings, dummies)


def _finished(chance, sketch, holes, rings, dummies):
    order = []
    for size, hole in zip(rings, holes, strict=True):
        for _ in range(size):
            sketch.sprout(chance.choice(sketch.inner_sides(sketch.face(hole))), next(sketch.names))
        walk = sketch.face(hole)
        order += [side[1] for side in walk if side not in sketch.inner_sides(walk)]
    for _ in range(dummies):
        order.append(next(sketch.names))
        sketch.sprout(chance.choice(sketch.inner_sides()), order[-1])
    inner = sorted({edge for row in sketch.rows for edge in row} - set(order))
    chance.shuffle(inner)
    chance.shuffle(sketch.rows)
    number = {edge: i for i, edge in enumerate(order + inner)}
    return Island(tuple(rings), dummies, tuple(tuple(number[edge] for edge in row) for row in sketch.rows))


def cycle(ring, dummies=0):
    """One face, with a ring edge or a dummy edge at each vertex."""
    n = ring + dummies
    return Island((ring,), dummies, tuple((i, n + i, n + (i + 1) % n) for i in range(n)))
