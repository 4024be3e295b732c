"""The published configurations, against figures from outside the project."""

import csv
from collections import Counter

import pytest

from apexbatch.formats import read
from apexbatch.kernels.images import ImageSearch
from apexbatch.model.island_code import encode, rings_of
from apexbatch.reference.blocking import PatternIndex
from apexbatch.reference.canonical_island import canonical_form
from apexbatch.reference.hom_images import count_islands
from apexbatch.reference.patterns import patterns_of


@pytest.fixture(scope="module")
def found(published):
    search = ImageSearch(published.configurations)
    return [search.search(number) for number in range(len(search))]


def test_every_configuration_has_the_expected_islands(published, expected_folder, found):
    computed = {}
    for configuration, result in zip(published.configurations, found, strict=True):
        by_rings = Counter()
        for code, count in result.occurrences.items():
            by_rings[f"rings_{len(rings_of(code))}"] += count
        computed[configuration.name] = by_rings + Counter(distinct=len(result.occurrences))
    with (expected_folder / "islands_per_configuration.tsv").open() as table:
        expected = {
            row["configuration"]: Counter(
                {k: int(row[k]) for k in row if k.startswith(("rings", "distinct"))}
            )
            for row in csv.DictReader(table, delimiter="\t")
        }
    assert computed == expected


def test_the_distinct_islands(found):
    assert len({code for result in found for code in result.occurrences}) == 26947


def test_kernel_and_reference_number_islands_alike(found):
    islands = [island for result in found[::15] for island in result.islands]
    assert {len(island.rings) for island in islands} >= {0, 1, 2}
    assert all(canonical_form(island) == island for island in islands[::5])


def test_islands_from_outside_are_among_ours(expected_folder, found):
    codes = {code for result in found for code in result.occurrences}
    # The later samples, which include the irreducible ones, need not come from the configurations.
    samples = sorted((expected_folder / "islands").glob("*.island"))[:46]
    assert sum(encode(canonical_form(read(path))) in codes for path in samples) == 46


@pytest.mark.slow
def test_the_reference_agrees_on_the_first_configurations(published, found):
    configurations = published.configurations[:30]
    for number, configuration in enumerate(configurations):
        smaller = PatternIndex(patterns_of(configurations[:number]))
        assert count_islands(configuration.outer_extension(), smaller) == found[number].islands
