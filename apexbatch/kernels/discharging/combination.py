"""Adding one rule to the combinations found so far (Algorithm A.8.1)."""

from apexbatch.errors import CapacityError
from apexbatch.kernels.discharging.blocking import CENTRE, PatternTree, find_patterns
from apexbatch.kernels.discharging.bounds import Scratch
from apexbatch.kernels.discharging.gluing import glue
from apexbatch.kernels.discharging.graph import ROOT, Array, push, wide
from apexbatch.kernels.discharging.view import look
from apexbatch.kernels.jit import kernel, routine
from apexbatch.model.configuration import OFF_CENTRE_CAP


@kernel
def add_rule(
    tree: PatternTree, cap: int, rule: Array, graphs: Array, parents: Array, count: int, scratch: Scratch
) -> int:
    """Append to the first `count` of `graphs` their unblocked images with `rule`. Returns the new count."""
    for old in range(count):
        images = glue(graphs[old], wide(ROOT), rule[0], scratch.stack, wide(0), scratch.gluings[0])
        for image in range(images):
            if not _blocked(tree, cap, scratch, push(scratch.stack, images, scratch.stack[image])):
                if count == len(graphs):
                    raise CapacityError("there are too many combined rules")
                graphs[count], parents[count] = scratch.stack[image], old
                count += 1
    return count


@routine
def _blocked(tree: PatternTree, cap: int, scratch: Scratch, top: int) -> bool:
    """Algorithm A.7.1 for the top of the stack. A range is split only if no pattern is found as it is."""
    stack, view = scratch.stack, scratch.views[0]
    bottom = top - 1
    while top > bottom:
        z = stack[top - 1]
        look(z, view)
        if find_patterns(tree, z, view, scratch.found):
            top -= 1
            continue
        v = 0
        while not z.lo[v] < z.hi[v] <= (cap if v == CENTRE else min(cap, OFF_CENTRE_CAP)):
            v += 1
            if v == z.vertices:
                return False
        top = push(stack, top, z)
        stack[top - 1].hi[v] = z.lo[v]
        z.lo[v] += 1
    return True
