"""Move the vertices of a mesh until its triangles are near their ideal shapes, never turning one over.

Points are complex numbers. The map from an ideal triangle to a drawn one is z -> a z + b conj(z), which
stretches by |a| + |b| and |a| - |b|. A stretch s costs s^2 + 1 / s^2 (the symmetric Dirichlet energy), so a
flat triangle costs infinitely much. Newton's method minimises the weighted sum.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Reals = NDArray[np.float64]
Indices = NDArray[np.intp]

MAX_STEPS = 80
TOLERANCE = 1e-4


def areas(corners: Points) -> Reals:
    """The signed areas of triangles, whose corners are on the last axis."""
    first, second = corners[..., 1] - corners[..., 0], corners[..., 2] - corners[..., 0]
    return np.asarray((first.conj() * second).imag / 2)


def conformal_parts(ideal: Points) -> Points:
    """The factors that give `a` from a drawn triangle's corners. Their conjugates give `b`."""
    opposite = np.roll(ideal, 1, axis=-1) - np.roll(ideal, -1, axis=-1)
    return np.asarray(-1j * opposite.conj() / (4 * areas(ideal)[..., None]))


@dataclass(frozen=True)
class Energy:
    triangles: Indices
    parts: Points
    weights: Reals

    def maps(self, points: Points) -> tuple[Points, Points]:
        corners = points[self.triangles]
        return (self.parts * corners).sum(1), (self.parts.conj() * corners).sum(1)

    def at(self, points: Points) -> float:
        a, b = map(np.abs, self.maps(points))
        if not (a > b).all():
            return np.inf
        return float(self.weights @ sum(s**2 + s**-2 for s in (a + b, a - b)))

    def newton_step(self, points: Points, free: int) -> Points:
        """The step of the first `free` points. Negative curvature is dropped, so that it leads downhill."""
        a, b = self.maps(points)
        p, q = np.abs(a), np.maximum(np.abs(b), 1e-9 * np.abs(a))
        stretches = np.array([p + q, p - q])
        slopes, bends = 2 * stretches - 2 * stretches**-3, 2 + 6 * stretches**-4
        # How |a| and |b| change as each corner moves. A quarter turn of these changes their arguments.
        grow_a = np.exp(1j * np.angle(a))[:, None] * self.parts.conj()
        grow_b = np.exp(1j * np.angle(b))[:, None] * self.parts
        modes = np.stack([grow_a + grow_b, grow_a - grow_b, 1j * grow_a, 1j * grow_b], 1).view(np.float64)
        curvatures = np.array([*bends, (slopes[0] + slopes[1]) / p, (slopes[0] - slopes[1]) / q])
        stiffness = (np.maximum(curvatures, 1e-3) * self.weights).T

        size = 2 * len(points)
        places = (2 * self.triangles[:, :, None] + [0, 1]).reshape(-1, 6)
        forces = ((slopes * self.weights).T[:, :, None] * modes[:, :2]).sum(1)
        blocks = (modes * stiffness[:, :, None]).transpose(0, 2, 1) @ modes
        gradient = np.bincount(places.ravel(), forces.ravel(), size)
        cells = places[:, :, None] * size + places[:, None, :]
        hessian = np.bincount(cells.ravel(), blocks.ravel(), size * size).reshape(size, size)
        step = np.zeros(size)
        step[: 2 * free] = np.linalg.solve(hessian[: 2 * free, : 2 * free], -gradient[: 2 * free])
        return step.view(np.complex128)


def relax(points: Points, triangles: Indices, shapes: Points, weights: Reals, free: int) -> Points:
    """Relax the first `free` points, from a layout in which every triangle turns anticlockwise.

    A triangle with a fixed corner has no ideal shape: it is content as it is, and only resists collapse.
    """
    ideal = np.stack([np.zeros_like(shapes), np.ones_like(shapes), shapes], 1)
    tied = triangles.max(1) >= free
    for _ in range(MAX_STEPS):
        ideal[tied] = points[triangles[tied]]
        energy = Energy(triangles, conformal_parts(ideal), weights)
        before = energy.at(points)
        points = _line_search(energy, points, energy.newton_step(points, free), before)
        if before - energy.at(points) < TOLERANCE * before:
            break
    return points


def _line_search(energy: Energy, points: Points, step: Points, before: float) -> Points:
    """Halve a step that goes too far. Double one that falls short, as it does near a flat triangle."""
    for _ in range(40):
        if (after := energy.at(points + step)) < before:
            while (further := energy.at(points + 2 * step)) < after:
                after, step = further, 2 * step
            return points + step
        step = step / 2
    return points
