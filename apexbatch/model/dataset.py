"""The input of the proof."""

from dataclasses import dataclass

from apexbatch.model.configuration import Configuration
from apexbatch.model.rule import AuxiliaryRule, Rule


@dataclass(frozen=True)
class Dataset:
    """Each part is in filename order, on which the counts of combined rules and islands depend."""

    rules: tuple[Rule, ...]
    auxiliary_rules: tuple[AuxiliaryRule, ...]
    configurations: tuple[Configuration, ...]
