"""A cheap set that satisfies a list of demands, by local search with growing weights on the unmet ones.

A demand lists literals, one of which must hold: ``2 * v + 1`` asks for `v` in the set, ``2 * v`` for it
out. The search keeps the set cheaper than the best so far, and swaps members until all demands are met.
"""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from apexbatch.kernels.jit import kernel, routine

Array: TypeAlias = Any

_ONE: Any = np.int64(1)  # For a literal, Numba would compile the callee a second time.


class Lists(NamedTuple):
    """List `i` is ``items[starts[i] : starts[i + 1]]``."""

    starts: Array
    items: Array


class Bag(NamedTuple):
    """A set that can be sampled: its members are ``items[: size[0]]``, and `places` finds them there."""

    items: Array
    places: Array
    size: Array


class State(NamedTuple):
    """``gain[v]`` is the weight of the demands that a flip of `v` would meet, less those it would break."""

    chosen: Array
    gain: Array
    flipped_at: Array
    weight: Array
    holding: Array  # For each demand, how many of its literals hold,
    holders: Array  # and the sum of their variables, which names the holder when there is one.
    members: Bag
    unmet: Bag


def select(
    demands: Sequence[Sequence[int]],
    costs: Sequence[int],
    start: Sequence[int],
    steps: int,
    seed: Sequence[int],
) -> list[int] | None:
    """The cheapest set found that meets every demand, starting from `start`; None if none was found.

    With no `steps` it only repairs `start` and drops what is then spare.
    """
    sizes = np.array([len(demand) for demand in demands], np.int64)
    literals = np.fromiter(chain.from_iterable(demands), np.int64)
    owners = np.repeat(np.arange(len(demands)), sizes)
    by_demand = Lists(_starts(sizes), literals)
    by_literal = Lists(
        _starts(np.bincount(literals, minlength=2 * len(costs))), owners[np.argsort(literals, kind="stable")]
    )
    n, m = len(costs), len(demands)
    (chosen, gain, flipped_at), (weight, holding, holders) = (np.zeros((3, k), np.int64) for k in (n, m))
    state = State(chosen, gain, flipped_at, weight, holding, holders, _bag(n), _bag(m))
    state.chosen[list(start)] = 1
    dice = np.random.default_rng(seed).integers(1 << 31, size=steps + 8 * (n + 1))
    best = np.zeros(n, np.int64)
    found = _search(by_demand, by_literal, np.array(costs, np.int64), state, dice, steps, best)
    return np.flatnonzero(best).tolist() if found else None


def _starts(sizes: Array) -> Array:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


def _bag(capacity: int) -> Bag:
    return Bag(np.zeros(capacity, np.int64), np.zeros(capacity, np.int64), np.zeros(1, np.int64))


@kernel
def _search(
    demands: Lists, uses: Lists, costs: Array, state: State, dice: Array, steps: int, best: Array
) -> bool:
    cost = _start(demands, costs, state)
    found, least, added = False, 1 << 62, -1
    for step in range(1, len(dice) + 1):
        while state.unmet.size[0] == 0:
            if cost < least:
                found, least = True, cost
                for v in range(len(best)):
                    best[v] = state.chosen[v]
            if state.members.size[0] == 0:
                return found
            cost += _flip(demands, uses, costs, state, _least_missed(costs, state, -_ONE), step)
        if found and step > steps:
            break
        demand = state.unmet.items[dice[step - 1] % state.unmet.size[0]]
        added = _best_repair(demands, costs, state, demand, step)
        cost += _flip(demands, uses, costs, state, added, step)
        while cost >= least and state.members.size[0] > 0:
            cost += _flip(demands, uses, costs, state, _least_missed(costs, state, added), step)
        for demand in state.unmet.items[: state.unmet.size[0]]:
            state.weight[demand] += 1
            _add_gain(demands, state, demand, _ONE)
    return found


@routine
def _start(demands: Lists, costs: Array, state: State) -> int:
    cost = 0
    for v in range(len(costs)):
        if state.chosen[v]:
            _insert(state.members, v)
            cost += costs[v]
    for demand in range(len(state.weight)):
        state.weight[demand] = 1
        for literal in demands.items[demands.starts[demand] : demands.starts[demand + 1]]:
            if state.chosen[literal >> 1] == literal & 1:
                state.holding[demand] += 1
                state.holders[demand] += literal >> 1
        if state.holding[demand] == 0:
            _insert(state.unmet, demand)
            _add_gain(demands, state, demand, _ONE)
        elif state.holding[demand] == 1:
            state.gain[state.holders[demand]] -= 1
    return cost


@routine
def _flip(demands: Lists, uses: Lists, costs: Array, state: State, v: int, step: int) -> int:
    """Move `v` into or out of the set, and return the change of cost."""
    gain = state.gain[v]
    state.chosen[v] ^= 1
    state.flipped_at[v] = step
    holds = 2 * v + state.chosen[v]
    for demand in uses.items[uses.starts[holds] : uses.starts[holds + 1]]:
        if state.holding[demand] == 0:
            _delete(state.unmet, demand)
            _add_gain(demands, state, demand, -state.weight[demand])
        elif state.holding[demand] == 1:
            state.gain[state.holders[demand]] += state.weight[demand]
        state.holding[demand] += 1
        state.holders[demand] += v
    for demand in uses.items[uses.starts[holds ^ 1] : uses.starts[(holds ^ 1) + 1]]:
        state.holding[demand] -= 1
        state.holders[demand] -= v
        if state.holding[demand] == 0:
            _insert(state.unmet, demand)
            _add_gain(demands, state, demand, state.weight[demand])
        elif state.holding[demand] == 1:
            state.gain[state.holders[demand]] -= state.weight[demand]
    state.gain[v] = -gain
    if state.chosen[v]:
        _insert(state.members, v)
        return int(costs[v])
    _delete(state.members, v)
    return int(-costs[v])


@routine
def _least_missed(costs: Array, state: State, spared: int) -> int:
    best = state.members.items[0]
    for v in state.members.items[: state.members.size[0]]:
        if v != spared and (best == spared or _better(costs, state, v, best)):
            best = v
    return int(best)


@routine
def _best_repair(demands: Lists, costs: Array, state: State, demand: int, step: int) -> int:
    """The best flip that meets the demand, sparing those flipped a moment ago unless there is no other."""
    best, best_is_fresh = -1, True
    for literal in demands.items[demands.starts[demand] : demands.starts[demand + 1]]:
        v = literal >> 1
        fresh = state.flipped_at[v] > 0 and state.flipped_at[v] > step - 3
        if best < 0 or fresh < best_is_fresh or (fresh == best_is_fresh and _better(costs, state, v, best)):
            best, best_is_fresh = v, fresh
    return best


@routine
def _better(costs: Array, state: State, u: int, v: int) -> bool:
    """More gain for its cost, or as much and left alone for longer."""
    lead = state.gain[u] * costs[v] - state.gain[v] * costs[u]
    return bool(lead > 0 or (lead == 0 and state.flipped_at[u] < state.flipped_at[v]))


@routine
def _add_gain(demands: Lists, state: State, demand: int, amount: int) -> None:
    for literal in demands.items[demands.starts[demand] : demands.starts[demand + 1]]:
        state.gain[literal >> 1] += amount


@routine
def _insert(bag: Bag, item: int) -> None:
    bag.items[bag.size[0]], bag.places[item] = item, bag.size[0]
    bag.size[0] += 1


@routine
def _delete(bag: Bag, item: int) -> None:
    bag.size[0] -= 1
    last = bag.items[bag.size[0]]
    bag.items[bag.places[item]], bag.places[last] = last, bag.places[item]
