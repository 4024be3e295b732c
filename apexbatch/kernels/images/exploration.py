"""The recursion of allHomImages (Algorithm B.4.1), with each image visited once.

An image records how many calls of the literal recursion it stands for. It has fewer darts than any of its
parents, so when images are taken by falling size that number is final before it is handed on.

A move that gives an image no unblocked child gives none to that image's descendants either. So each
image tries only the moves that were fruitful in all of its parents.
"""

from typing import NamedTuple

from apexbatch.kernels.images.blockers import NOBODY, find_blocker
from apexbatch.kernels.images.folding import JOIN, MERGE, copy_row, digons_meet, fold
from apexbatch.kernels.images.layout import DEGREE, FULL, GONE, HEAD, OPEN, SUCC, Flags, Ints, Shorts
from apexbatch.kernels.jit import kernel, routine

KIND, FIRST, SECOND = range(3)

# Columns of `facts`. An image that is blocked, or in which two digons meet, has no calls.
CALLS, DIGEST, NEXT_OF_SIZE, LAST_PARENT, NEXT_CHILD = range(5)
FACTS = 5
NO_IMAGE = -1

TOO_MANY = 1 << 52
"""Counts stop here. A weight has at most ten bits, so no sum on the way can overflow."""


class Images(NamedTuple):
    """The images found so far, the root first."""

    links: Shorts
    facts: Ints
    fruitful: Flags  # one column for each move
    table: Ints  # open addressing by digest; a power of two, and longer than `links`
    by_size: Ints  # the first image with each number of darts


class Scratch(NamedTuple):
    branches: Shorts
    work: Shorts
    salt: Ints  # the digest of an image is the sum of its links, weighted by these


@kernel
def list_moves(shape: Shorts, link: Shorts, moves: Shorts) -> int:
    """Every move that the root or any image of it allows. Returns how many there are."""
    count = 0
    for e in range(len(link)):
        for f in range(shape[e, HEAD] + shape[e, DEGREE], len(link)):
            if e == shape[e, HEAD] and shape[e, DEGREE] == shape[f, DEGREE]:
                moves[count, KIND], moves[count, FIRST], moves[count, SECOND] = MERGE, e, f
                count += 1
            if link[e] == OPEN and link[f] == OPEN:
                moves[count, KIND], moves[count, FIRST], moves[count, SECOND] = JOIN, e, f
                count += 1
    return count


@routine
def merge_weight(shape: Shorts, link: Shorts, e: int, f: int) -> int:
    """How many of the pairs that Algorithm B.4.1 tries are this merge of two vertices.

    It tries one of (e, f) and (rev e, rev f). If both are pairs into inner vertices, the lower counts here.
    """
    weight = 0
    for _ in range(shape[e, DEGREE]):
        weight += max(link[e], link[f]) == OPEN or min(e, f) < min(link[e], link[f])
        e, f = shape[e, SUCC], shape[f, SUCC]
    return weight


@routine
def intern(links: Shorts, facts: Ints, table: Ints, salt: Ints, row: int, size: int) -> int:
    """The number of the image in `row`. If it is new, it moves to row `size` and takes that number."""
    digest = 0
    for e in range(links.shape[1]):
        digest += links[row, e] * salt[e]
    slot = (digest ^ digest >> 23) & (len(table) - 1)
    while table[slot] != NO_IMAGE:
        known = table[slot]
        if facts[known, DIGEST] == digest:
            same = True
            for e in range(links.shape[1]):
                same &= links[known, e] == links[row, e]
            if same:
                return int(known)
        slot = (slot + 1) & (len(table) - 1)
    copy_row(links, row, links, size)
    table[slot], facts[size, DIGEST], facts[size, CALLS] = size, digest, 0
    return size


@routine
def is_alive(shape: Shorts, link: Shorts, trie: Ints, work: Shorts, used: Flags) -> bool:
    """Whether no blocker maps into the image. One that does is flagged as `used`."""
    blocker = find_blocker(shape, link, trie, work)
    if blocker != NOBODY:
        used[blocker] = True
    return blocker == NOBODY


@routine
def enqueue(images: Images, image: int) -> None:
    """Let an unblocked image wait for its turn, with every move still worth trying."""
    links, facts, fruitful, _, by_size = images
    darts = 0
    for e in range(links.shape[1]):
        darts += 2 if links[image, e] == OPEN else int(links[image, e] != GONE)
    facts[image, NEXT_OF_SIZE], by_size[darts] = by_size[darts], image
    facts[image, LAST_PARENT] = NO_IMAGE
    for move in range(fruitful.shape[1]):
        fruitful[image, move] = True


@routine
def expand(
    shape: Shorts,
    moves: Shorts,
    trie: Ints,
    images: Images,
    scratch: Scratch,
    used: Flags,
    parent: int,
    size: int,
) -> int:
    """Hand the calls and the fruitful moves of `parent` to its children. Returns the images now, or FULL."""
    links, facts, fruitful, table, _ = images
    branches, work, salt = scratch
    link, worth_trying = links[parent], fruitful[parent]
    children = NO_IMAGE
    for move in range(len(moves)):
        if not worth_trying[move]:
            continue
        kind, e, f = moves[move, KIND], moves[move, FIRST], moves[move, SECOND]
        if max(link[e], link[f]) == GONE or (kind == JOIN and min(link[e], link[f]) != OPEN):
            worth_trying[move] = False
            continue
        weight = 1 if kind == JOIN else merge_weight(shape, link, e, f)
        if weight == 0:
            continue
        end = fold(shape, links, parent, size, branches, work, kind, e, f)
        if end == FULL:
            return FULL
        worth_trying[move] = False
        for row in range(size, end):
            child = intern(links, facts, table, salt, row, size)
            if child == size:
                size += 1
                if digons_meet(shape, links[child]) or not is_alive(shape, links[child], trie, work, used):
                    continue
                enqueue(images, child)
            elif facts[child, CALLS] == 0:
                continue
            worth_trying[move] = True
            facts[child, CALLS] = min(facts[child, CALLS] + weight * facts[parent, CALLS], TOO_MANY)
            if facts[child, LAST_PARENT] != parent:
                facts[child, LAST_PARENT], facts[child, NEXT_CHILD] = parent, children
                children = child
    while children != NO_IMAGE:
        inherited = fruitful[children]
        for move in range(len(moves)):
            inherited[move] &= worth_trying[move]
        children = facts[children, NEXT_CHILD]
    return size


@kernel
def explore(shape: Shorts, moves: Shorts, trie: Ints, images: Images, scratch: Scratch, used: Flags) -> int:
    """Find every image of ``images.links[0]``, and flag the blockers `used`. Returns how many, or FULL."""
    size = 1
    images.facts[0, CALLS] = is_alive(shape, images.links[0], trie, scratch.work, used)
    if images.facts[0, CALLS]:
        enqueue(images, 0)
    for darts in range(len(images.by_size) - 1, 0, -1):
        parent = images.by_size[darts]
        while parent != NO_IMAGE:
            size = expand(shape, moves, trie, images, scratch, used, parent, size)
            if size == FULL:
                return FULL
            parent = images.facts[parent, NEXT_OF_SIZE]
    return size
