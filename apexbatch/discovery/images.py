"""The irreducible homomorphic images of a set of configurations, and where to look for their blockers."""

from collections.abc import Sequence

from apexbatch.discovery.candidates import Rotations, configuration_of
from apexbatch.discovery.pool import Pool, in_parallel, rank
from apexbatch.kernels.discovery import OUTSIDE
from apexbatch.kernels.images import Found, ImageSearch
from apexbatch.model.island import Island
from apexbatch.model.island_code import decode


class Images:
    """Remembers for each configuration some blockers that leave it only reducible images."""

    def __init__(self) -> None:
        self._enough: dict[bytes, frozenset[bytes]] = {}

    def faults(self, codes: Sequence[bytes], pool: Pool, jobs: int) -> list[tuple[bytes, Island]]:
        """Lemma B.3: each member with each of its irreducible islands, when the set is in rank order."""
        ordered, present = sorted(codes, key=rank), set(codes)
        doubtful = [
            i
            for i, code in enumerate(ordered)
            if code not in self._enough or not self._enough[code] <= present
        ]
        if not doubtful:
            return []
        search = ImageSearch(map(configuration_of, ordered))
        results: list[Found] = in_parallel(jobs, search.search, doubtful)
        irreducible = pool.irreducible((code for found in results for code in found.occurrences), jobs)
        faults = []
        for i, found in zip(doubtful, results, strict=True):
            bad = sorted(irreducible.intersection(found.occurrences))
            faults += [(ordered[i], decode(code)) for code in bad]
            if not bad:
                self._enough[ordered[i]] = frozenset(ordered[j] for j in found.blockers_used)
        return faults


def rotations_in_dual(island: Island) -> Rotations:
    """The faces of an island that have no ring edge, as vertices."""
    # Corner 3 * v + i is place i of row v.
    edges = [edge for row in island.rows for edge in row]
    ends: dict[int, list[int]] = {}
    for corner, edge in enumerate(edges):
        ends.setdefault(edge, []).append(corner)
    far = [sum(ends[edge]) - corner if len(ends[edge]) == 2 else corner for corner, edge in enumerate(edges)]

    faces: list[list[int]] = []
    face_of: dict[int, int] = {}
    for start in range(len(edges)):
        walk = []
        while start not in face_of:
            face_of[start] = OUTSIDE
            walk.append(start)
            start = far[start] - far[start] % 3 + (far[start] + 1) % 3
        if walk and all(edges[corner] >= island.ring_size for corner in walk):
            face_of.update(dict.fromkeys(walk, len(faces)))
            faces.append([corner for corner in walk if edges[corner] in island.inner_edges])
    return [[face_of[far[corner]] for corner in walk] for walk in faces]
