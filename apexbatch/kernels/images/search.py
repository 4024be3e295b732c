"""allHomImages for any configuration of a growing list, against any of the others."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from apexbatch.errors import CapacityError, InputError
from apexbatch.kernels.images.blockers import build_trie, write_steps
from apexbatch.kernels.images.canonical import write_islands
from apexbatch.kernels.images.exploration import (
    CALLS,
    FACTS,
    NO_IMAGE,
    TOO_MANY,
    Images,
    Scratch,
    explore,
    list_moves,
)
from apexbatch.kernels.images.folding import WORK_PER_DART, WORK_ROWS, is_outer_extension
from apexbatch.kernels.images.layout import DEGREE, FULL, MAX_DARTS, OPEN, Flags, Ints, Shorts, lay_out
from apexbatch.model.configuration import Configuration
from apexbatch.model.island import Island
from apexbatch.model.island_code import decode

FIRST_CAPACITY = 1 << 12
MAX_BYTES = 1 << 30

_SALT = np.random.default_rng(0).integers(1 << 32, size=MAX_DARTS)


@dataclass(frozen=True)
class Found:
    """The islands of one configuration.

    `occurrences` maps the code of each canonical island to the number of times that the paper's recursion
    yields it. The same search with only `blockers_used` finds the same. `images` counts the outer
    extensions that were not blocked, which measures the work.
    """

    occurrences: Mapping[str, int]
    blockers_used: tuple[int, ...]
    images: int

    @property
    def islands(self) -> dict[Island, int]:
        return {decode(code): count for code, count in self.occurrences.items()}


class ImageSearch:
    """Configurations, numbered as they are added. Not for use by two threads at once."""

    def __init__(self, configurations: Iterable[Configuration] = ()) -> None:
        self._names: list[str] = []
        self._extensions: list[tuple[Shorts, Shorts]] = []
        self._steps = np.empty(0, np.int64)
        self._starts = np.zeros(1, np.int64)
        for configuration in configurations:
            self.add(configuration)

    def __len__(self) -> int:
        return len(self._names)

    def add(self, configuration: Configuration) -> int:
        """Make a configuration available to search and to block with. Returns its number."""
        shape, link = lay_out(configuration)
        number = len(self)
        begin = int(self._starts[number])
        end = begin + 2 + int(np.count_nonzero(link != OPEN))
        self._steps, self._starts = _with_room(self._steps, end), _with_room(self._starts, number + 2)
        steps, work = self._steps[begin:end], np.empty((3, len(link) + 1), np.int64)
        if not is_outer_extension(shape, link):
            raise InputError("its faces are not all triangles and digons", configuration.name)
        if write_steps(shape, link, steps.reshape(2, -1), work) != len(configuration.rows):
            raise InputError("it is not connected", configuration.name)
        self._starts[number + 1] = end
        self._names.append(configuration.name)
        self._extensions.append((shape, link))
        return number

    def search(self, number: int, blockers: Iterable[int] | None = None) -> Found:
        """Algorithm B.4.1 on one configuration. By default the `blockers` are those added before it.

        Their order has no effect on the islands.
        """
        chosen = np.arange(number) if blockers is None else np.fromiter(blockers, np.int64)
        if not 0 <= number < len(self) or np.any((chosen < 0) | (chosen >= len(self))):
            raise IndexError(f"configurations are numbered from 0 to {len(self) - 1}")
        shape, link = self._extensions[number]
        used = np.zeros(len(self), np.bool_)
        links, facts = self._explore(number, self._trie(shape, chosen), used)

        unblocked = int(np.count_nonzero(facts[:, CALLS]))
        text, calls = np.empty(unblocked * (4 * len(link) + 3), np.uint16), np.empty(unblocked, np.int64)
        dual, work = np.empty((2, 4, 3 * len(link)), np.int64)
        length = write_islands(shape, links, facts, dual, work, text, calls)
        codes = text[:length].tobytes().decode("utf-16").split(" ")[:-1]
        occurrences: dict[str, int] = {}
        for code, count in zip(codes, calls[: len(codes)].tolist(), strict=True):
            if count >= TOO_MANY:
                raise CapacityError(f"{self._names[number]}: an island occurs too often to count")
            occurrences[code] = occurrences.get(code, 0) + count
        return Found(occurrences, tuple(np.flatnonzero(used).tolist()), unblocked)

    def _trie(self, shape: Shorts, blockers: Ints) -> Ints:
        degrees = np.zeros(MAX_DARTS + 1, np.bool_)
        degrees[shape[:, DEGREE]] = True
        # A blocker that is listed twice adds no node.
        trie = np.empty((self._starts[len(self)] + 1, 4), np.int64)
        build_trie(self._steps, self._starts, blockers, degrees, trie)
        return trie

    def _explore(self, number: int, trie: Ints, used: Flags) -> tuple[Shorts, Ints]:
        """The links and facts of every image. The search starts again with more room until they fit."""
        shape, link = self._extensions[number]
        darts = len(link)
        moves = np.empty((darts * darts, 3), np.uint16)
        moves = moves[: list_moves(shape, link, moves)]
        scratch = Scratch(
            branches=np.empty((darts + 1, darts), np.uint16),
            work=np.empty((WORK_ROWS, WORK_PER_DART * darts), np.uint16),
            salt=_SALT,
        )
        capacity = FIRST_CAPACITY
        while capacity * (2 * darts + len(moves) + 8 * (FACTS + 2)) <= MAX_BYTES:
            images = Images(
                links=np.empty((capacity, darts), np.uint16),
                facts=np.empty((capacity, FACTS), np.int64),
                fruitful=np.empty((capacity, len(moves)), np.bool_),
                table=np.full(2 * capacity, NO_IMAGE, np.int64),
                by_size=np.full(2 * darts + 1, NO_IMAGE, np.int64),
            )
            images.links[0] = link
            size = explore(shape, moves, trie, images, scratch, used)
            if size != FULL:
                return images.links[:size], images.facts[:size]
            capacity *= 4
        raise CapacityError(
            f"{self._names[number]}: its homomorphic images need more than {MAX_BYTES >> 20} MB; "
            "put smaller configurations before it, so that they block more"
        )


def _with_room(array: Ints, size: int) -> Ints:
    return array if size <= len(array) else np.resize(array, 2 * size)
