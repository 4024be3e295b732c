"""Closing the faces of a free homomorphic image, so that it is an outer extension again (Section 7.1)."""

from collections import deque

from apexbatch.model.darts import NIL, Darts
from apexbatch.reference.completion import embedding_completions
from apexbatch.reference.free_homomorphism import free_homomorphism_and_enforce_single_digon_incidence

FourDarts = tuple[int, int, int, int]


def identify(z: Darts, e: int, f: int) -> list[Darts]:
    """The free homomorphic images of a pseudo-embedding in which `e` is `f` and no two digons meet."""
    images = free_homomorphism_and_enforce_single_digon_incidence(z, [(e, f)], embedding_completions)
    return [image.graph for image in images]


def make_outer_extension(z: Darts) -> list[Darts]:
    """Algorithm B.4.8: every way to make a triangle or digon of each face with three inner corners in a row.

    The paper also returns the map from `z` to each result, which nothing reads.
    """
    queue = deque([z])
    extensions = []
    while queue:
        z = queue.popleft()
        four = find_four_darts(z)
        if four is None:
            extensions.append(z)
        else:
            queue += ensure_outer_extension(z, four)
    return extensions


def find_four_darts(z: Darts) -> FourDarts | None:
    """Algorithm B.4.9: four darts in a row along a face that has not closed after two or three."""
    for e in z.darts:
        row = [e]
        while len(row) < 4 and z.succ[row[-1]] != NIL:
            row.append(z.rev[z.succ[row[-1]]])
        if len(row) == 4 and e not in row[2:]:
            return e, row[1], row[2], row[3]
    return None


def ensure_outer_extension(z: Darts, four: FourDarts) -> list[Darts]:
    """Algorithm B.4.10: the images in which that face is a triangle, then those in which it is a digon."""
    e0, _, e2, e3 = four
    return identify(z, e0, e3) + identify(z, e0, e2)
