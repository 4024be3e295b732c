"""Kernels for Section 6: combined rules, wheels and cartwheels."""

from collections.abc import Sequence

from apexbatch.kernels.discharging.blocking import PatternTree, build_tree, compile_patterns
from apexbatch.kernels.discharging.engine import CartwheelSearch, combine_rules
from apexbatch.model.allowance import ALLOWANCES
from apexbatch.model.cartwheel import Wheel
from apexbatch.model.configuration import Pattern
from apexbatch.model.discharging import Discharging
from apexbatch.model.rule import FACES

__all__ = ["CartwheelSearch", "PatternTree", "combine_rules", "pattern_tree", "warm_up"]


def pattern_tree(patterns: Sequence[Pattern]) -> PatternTree:
    return build_tree(compile_patterns(patterns))


def warm_up() -> None:
    """Compile every kernel of the family, or load it from the cache."""
    rules, patterns = FACES[:1], pattern_tree([])
    system = Discharging(rules, tuple(combine_rules(rules, patterns)), (), (), ALLOWANCES)
    search = CartwheelSearch(system, patterns)
    search.wheels(7, False, (5,) * 7)
    search.sizes(Wheel(False, (5,) * 7))
