"""The plane graph G of Section 2, changed in place as it is reduced.

Darts ``3v`` to ``3v + 2`` leave vertex ``v``. A vertex of degree two keeps a third, *loose* dart, which
stands for its edge to the apex. Two loose darts stand for one edge, and three for the apex and its edges.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence

LOOSE = -1

Face = list[int]
"""The darts that run along a face, in order. Faces are compared by identity."""

NO_FACE: Face = []


class PlaneGraph:
    """A connected plane graph with 0, 2 or 3 loose darts that, with the apex put back, has no bridge.

    `mate` gives the other dart of an edge, and `turn` the next dart round a vertex, where the place of a
    loose dart means nothing. A removed vertex keeps both, which is all that is needed to put it back.
    Only the way down keeps `face`, `loose` and `order` right; the way back up has no use for them.
    """

    def __init__(self, mate: list[int], turn: list[int]) -> None:
        self.mate = mate
        self.turn = turn
        self.color = bytearray(len(mate))
        self.face = [NO_FACE] * len(mate)
        self.loose = [d for d, other in enumerate(mate) if other == LOOSE]
        self.order = len(mate) // 3
        # One dart for each face, and for each bridge, when it was traced. Some are out of date.
        self._faces: defaultdict[int, deque[int]] = defaultdict(deque)
        self._bridges: list[int] = []

    @property
    def cubic_order(self) -> int:
        """The number of vertices, with the apex."""
        return self.order + (len(self.loose) == 3)

    def darts(self) -> list[int]:
        return [d for d, face in enumerate(self.face) if face] + self.loose

    def others(self, d: int) -> tuple[int, int]:
        """The two other darts at the same vertex."""
        return self.turn[d], self.turn[self.turn[d]]

    def add_vertex(self) -> range:
        """The darts of a new vertex, in the order of its rotation. They have yet to be linked."""
        first = len(self.mate)
        self.mate += [LOOSE] * 3
        self.turn += [first + 1, first + 2, first]
        self.color += bytes(3)
        self.face += [NO_FACE] * 3
        self.order += 1
        return range(first, first + 3)

    def remove_vertex(self, v: int) -> None:
        self.face[3 * v : 3 * v + 3] = [NO_FACE] * 3
        self.loose = [d for d in self.loose if d // 3 != v]
        self.order -= 1

    def link(self, d: int, e: int) -> None:
        """Make one edge of two darts, or make one of them loose if the other is LOOSE."""
        if LOOSE in (d, e):
            d = max(d, e)
            self.mate[d], self.face[d] = LOOSE, NO_FACE
            self.loose.append(d)
        else:
            self.mate[d], self.mate[e] = e, d

    def trace(self, darts: Iterable[int]) -> None:
        """Work out afresh the faces that these darts run along."""
        mate, turn, face_of = self.mate, self.turn, self.face
        starts = [d for d in darts if mate[d] != LOOSE]
        for d in starts:
            face_of[d] = NO_FACE
        for d in starts:
            if face_of[d]:
                continue
            face: Face = []
            while face_of[d] is not face:
                face.append(d)
                face_of[d] = face
                if face_of[mate[d]] is face:
                    self._bridges.append(d)
                d = turn[mate[d]]
                while mate[d] == LOOSE:
                    d = turn[d]
            self._faces[len(face)].append(d)

    def trace_round(self, darts: Iterable[int]) -> None:
        """Work out afresh every face at the vertices of these darts."""
        self.trace(e for d in darts for e in (d, *self.others(d)))

    def bridge(self) -> int | None:
        while self._bridges:
            d = self._bridges.pop()
            if self.face[d] and self.face[d] is self.face[self.mate[d]]:
                return d
        return None

    def faces(self, sizes: Sequence[int]) -> Iterator[Face]:
        """The faces of these sizes, newest first. One that has been offered goes to the back of the queue."""
        for size in sizes:
            queue = self._faces[size]
            for _ in range(len(queue)):
                d = queue.pop()
                face = self.face[d]
                if len(face) == size and face[0] == d:
                    queue.appendleft(d)
                    yield face

    def between(self, face: Face, other: Face) -> list[int]:
        """The darts along `face` that have `other` across their edge."""
        if len(face) <= len(other):
            return [d for d in face if self.face[self.mate[d]] is other]
        return [self.mate[d] for d in other if self.face[self.mate[d]] is face]
