"""The first half of Lemma B.3: the set of islands that the configurations and their images give."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial

from pydantic import Field

from apexbatch.model.configuration import Configuration
from apexbatch.model.island import Island
from apexbatch.model.island_code import decode, encode, rings_of
from apexbatch.reference.blocking import PatternIndex, blocked
from apexbatch.reference.canonical_island import canonical_form
from apexbatch.reference.hom_images import count_islands, dart_pairs, images_identifying, island_if_injective
from apexbatch.reference.patterns import patterns_of
from apexbatch.runner.stage import Context, Inputs, Metric, Outcome, Params, Population, Stage, Task
from apexbatch.stages import load_rules
from apexbatch.stages.selection import select_configurations

BATCH = 24
"""Configurations in one task. The kernel needs little longer for one than the runner to hand a task over."""

AUDIT_BUDGET = 6_000
"""The reference tries about this many pairs of darts in a second or two."""

Search = Callable[[int], Mapping[str, int]]


class HomImagesParams(Params):
    configurations: str | list[str] | None = Field(
        default=None,
        description="Search only these: a name, a range such as K010-K020, or a list.",
    )


@dataclass(frozen=True)
class ConfigurationIslands:
    """What one configuration yields: island number ``islands[i]``, ``occurrences[i]`` times."""

    name: str
    islands: tuple[int, ...]
    occurrences: tuple[int, ...]


@dataclass(frozen=True)
class HomImages:
    """The distinct islands, as the sorted codes of their canonical forms, and where each comes from."""

    codes: tuple[str, ...]
    configurations: tuple[ConfigurationIslands, ...]

    def island(self, number: int) -> Island:
        return decode(self.codes[number])

    def occurrences(self) -> list[int]:
        """For each island, how often the paper's recursion yields it over all configurations."""
        totals = [0] * len(self.codes)
        for configuration in self.configurations:
            for number, count in zip(configuration.islands, configuration.occurrences, strict=True):
                totals[number] += count
        return totals


@dataclass(frozen=True)
class Batch:
    """For each configuration of a task, the occurrences of each code."""

    found: tuple[dict[str, int], ...]


def run(context: Context, params: HomImagesParams) -> Outcome[HomImages]:
    configurations = context.need(load_rules.STAGE).dataset.configurations
    names = [configuration.name for configuration in configurations]
    chosen = select_configurations(params.configurations, names)
    tasks = [
        Task(
            "-".join(dict.fromkeys((names[batch[0]], names[batch[-1]]))),
            batch,
            cost=sum(len(configurations[number].rows) ** 4 for number in batch),
        )
        for batch in (tuple(chosen[i : i + BATCH]) for i in range(0, len(chosen), BATCH))
    ]
    prepare = kernel_search if params.engine == "kernel" else reference_search
    batches = context.map(
        "configurations", search_batch, tasks, result=Batch, prepare=prepare, shared=configurations
    )
    found = [occurrences for batch in batches for occurrences in batch.found]
    output = merge([names[number] for number in chosen], found)
    left_out = f"only {len(chosen)} of {len(names)} configurations" if len(chosen) < len(names) else None
    return Outcome(output, metrics_of(output), partial=left_out)


def kernel_search(configurations: Sequence[Configuration]) -> Search:
    from apexbatch.kernels.images import ImageSearch

    search = ImageSearch(configurations)
    return lambda number: search.search(number).occurrences


def reference_search(configurations: Sequence[Configuration]) -> Search:
    earlier = _earlier(configurations)

    def search(number: int) -> Mapping[str, int]:
        islands = count_islands(configurations[number].outer_extension(), earlier(number))
        return {encode(island): count for island, count in islands.items()}

    return search


def _earlier(configurations: Sequence[Configuration]) -> Callable[[int], PatternIndex]:
    """The paper's K_smaller, for each configuration by its number."""
    patterns = cache(partial(patterns_of, configurations))
    return lambda number: PatternIndex(pattern for pattern in patterns() if pattern.configuration < number)


def search_batch(search: Search, numbers: tuple[int, ...]) -> Batch:
    return Batch(tuple(dict(sorted(search(number).items())) for number in numbers))


def merge(names: Sequence[str], found: Sequence[Mapping[str, int]]) -> HomImages:
    codes = sorted({code for occurrences in found for code in occurrences})
    number = {code: i for i, code in enumerate(codes)}
    return HomImages(
        tuple(codes),
        tuple(
            ConfigurationIslands(name, tuple(map(number.__getitem__, counts)), tuple(counts.values()))
            for name, counts in zip(names, found, strict=True)
        ),
    )


def metrics_of(output: HomImages) -> dict[str, Metric]:
    by_rings: defaultdict[int, int] = defaultdict(int)
    for code, count in zip(output.codes, output.occurrences(), strict=True):
        by_rings[len(rings_of(code))] += count
    return {
        "islands_by_rings": [by_rings[rings] for rings in range(max([3, *by_rings]) + 1)],
        "distinct_islands": len(output.codes),
        "configurations_without_islands": [
            entry.name for entry in output.configurations if not entry.islands
        ],
    }


def audit(inputs: Inputs, params: HomImagesParams, output: HomImages) -> list[Population]:
    """Small configurations can be searched again in full, and any of them along one branch."""
    configurations = inputs.need(load_rules.STAGE).dataset.configurations
    chosen = select_configurations(params.configurations, [each.name for each in configurations])
    earlier, search = _earlier(configurations), reference_search(configurations)
    stored = {
        entry.name: dict(zip(map(output.codes.__getitem__, entry.islands), entry.occurrences, strict=True))
        for entry in output.configurations
    }

    def name(i: int) -> str:
        return configurations[chosen[i]].name

    def recheck_all(i: int) -> str | None:
        found, claimed = search(chosen[i]), stored.get(name(i))
        if claimed is None:
            return "it has no stored result"
        wrong = sum(found.get(code) != claimed.get(code) for code in {*found, *claimed})
        return f"the reference differs on {wrong} of its islands" if wrong else None

    def recheck_branch(i: int) -> str | None:
        islands = islands_on_a_branch(configurations[chosen[i]], earlier(chosen[i]))
        missing = sum(encode(island) not in stored.get(name(i), {}) for island in islands)
        return f"{missing} of the {len(islands)} islands on one branch are not stored" if missing else None

    def pairs_tried(i: int) -> int:
        darts = len(configurations[chosen[i]].outer_extension().darts)
        return (1 + sum(stored.get(name(i), {}).values())) * darts**2 // 4

    affordable = [i for i in range(len(chosen)) if pairs_tried(i) <= AUDIT_BUDGET]
    return [
        Population("configurations searched in full", len(chosen), name, recheck_all, affordable),
        Population("configurations followed down one branch", len(chosen), name, recheck_branch),
    ]


def islands_on_a_branch(configuration: Configuration, smaller: PatternIndex) -> list[Island]:
    """The islands from the root of allHomImages down to one of its leaves, chosen at random by name."""
    chance = random.Random(configuration.name)
    islands = []
    root = configuration.outer_extension()
    extension = None if blocked(root, None, smaller) else root
    while extension is not None:
        if (island := island_if_injective(extension)) is not None:
            islands.append(canonical_form(island))
        pairs = list(dart_pairs(extension))
        chance.shuffle(pairs)
        images = (image for e, f in pairs for image in images_identifying(extension, e, f))
        extension = next((image for image in images if not blocked(image, None, smaller)), None)
    return islands


STAGE = Stage(
    kind="hom_images",
    claim="Lemma B.3",
    params=HomImagesParams,
    output=HomImages,
    run=run,
    audit=audit,
    reads=("load_rules",),
    kernels=("apexbatch.kernels.images",),
)
