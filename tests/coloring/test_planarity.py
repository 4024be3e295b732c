from random import Random

import networkx as nx
import pytest

from apexbatch.coloring.apex import find_apex
from apexbatch.coloring.graphs import number_darts
from apexbatch.kernels.coloring import PlanarityTest
from benchmarks.coloring_graphs import sample


def planar_without(edges, removed):
    return nx.is_planar(nx.Graph(edge for edge in edges if set(edge).isdisjoint(removed)))


def test_the_kernel_agrees_with_networkx():
    answers = []
    for seed in range(300):
        rng = Random(seed)
        if seed % 2:
            ends = rng.sample(range(3 * 2 * (order := rng.randint(1, 14))), 6 * order)
            edges = [(a // 3, b // 3) for a, b in zip(ends[::2], ends[1::2], strict=True)]
        else:
            edges = sample(
                rng.choice(["random_planar+edge", "multigraph+apex"]), 2 * rng.randint(8, 30), seed
            )
        names, mate, _ = number_darts(edges)
        test = PlanarityTest(mate)
        for size in (0, 1, 2):
            removed = rng.sample(range(len(names)), size)
            answers.append(test.without(removed))
            assert answers[-1] == planar_without(edges, {names[v] for v in removed}), (seed, removed)
    assert 250 < sum(answers) < 650


@pytest.mark.parametrize("family", ["fullerene_like+apex", "fullerene_like+edge"])
def test_the_apex_of_a_large_graph_takes_few_tests(family, monkeypatch):
    edges = sample(family, 2000, 0)
    names, mate, _ = number_darts(edges)
    tests, without = [], PlanarityTest.without
    monkeypatch.setattr(
        PlanarityTest, "without", lambda self, gone: tests.append(gone) or without(self, gone)
    )
    assert planar_without(edges, {names[find_apex(mate)]})
    assert len(tests) < 100


def test_a_graph_on_the_torus_has_no_apex():
    torus = list(nx.hexagonal_lattice_graph(6, 6, periodic=True).edges)
    names, mate, _ = number_darts(torus)
    assert not any(planar_without(torus, {v}) for v in names)
    assert find_apex(mate) is None
