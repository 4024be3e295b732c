"""Work for the spare lanes of a block with few supports.

Turning a semi-matching of one ring gives another. So the spare lanes can hold the same colourings turned by
1, 2, ... places, and the tree then needs only some of the semi-matchings.
These are the blocks with the largest trees.
"""

import numpy as np

from apexbatch.kernels.jit import routine
from apexbatch.kernels.reducibility.lanes import LANES, WORDS, Words
from apexbatch.kernels.reducibility.levels import DOUBTED, WHOLE

FEWEST_EDGES = 9
"""With fewer two-coloured edges, the copying costs more than it saves."""


def turns_for(sizes: tuple[int, ...], supports: int) -> int:
    """How many copies of its lanes a block has, each in words of its own."""
    turns = 1
    while len(sizes) == 1 and sizes[0] >= FEWEST_EDGES and 2 * turns * max(supports, 64) <= LANES:
        turns *= 2
    return turns


@routine
def _turned(cell: int, points: int) -> int:
    """Move each colour on by one edge. The last edge becomes the first, against which the others are read."""
    return cell << 1 if cell < points >> 1 else ~(cell << 1) & (points - 1)


@routine
def _word(points: int, cell: int, plane: int, word: int) -> np.uint64:
    return np.uint64((2 * (points + cell) + plane) * WORDS + word)


@routine
def copy_turned(levels: Words, points: int, turns: int) -> None:
    width = WORDS // turns
    for cell in range(points):
        turned = cell
        for start in range(width, WORDS, width):
            turned = _turned(turned, points)
            for word in range(width):
                levels[_word(points, turned, WHOLE, start + word)] = levels[_word(points, cell, WHOLE, word)]
                levels[_word(points, turned, DOUBTED, start + word)] = levels[
                    _word(points, cell, DOUBTED, word)
                ]


@routine
def merge_turned(levels: Words, points: int, turns: int) -> None:
    """A colouring stays doubted only if all its copies are. The spare lanes are left free of doubts."""
    width = WORDS // turns
    for cell in range(points):
        turned = cell
        for start in range(width, WORDS, width):
            turned = _turned(turned, points)
            for word in range(width):
                copy = _word(points, turned, DOUBTED, start + word)
                levels[_word(points, cell, DOUBTED, word)] &= levels[copy]
                levels[copy] = 0
