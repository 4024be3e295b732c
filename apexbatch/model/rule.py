"""Discharging rules (Definition 6.1), their combinations (Section 6.2) and their covers (Section 6.3)."""

from __future__ import annotations

from dataclasses import dataclass, replace

from apexbatch.model.darts import Darts


@dataclass(frozen=True)
class Rule:
    """Wherever `graph` maps into the triangulation, `charge` moves from the tail of `dart` to its head."""

    name: str
    graph: Darts
    dart: int
    charge: int

    def mirror(self) -> Rule:
        return replace(self, graph=self.graph.mirror())

    def key(self) -> tuple[int, ...]:
        """Equal for two rules exactly when they are isomorphic and send the same charge."""
        return (self.charge, *self.graph.rooted_key(self.dart))


@dataclass(frozen=True)
class CombinedRule(Rule):
    """Several rules glued on one dart. `members` has a flag for each rule, in filename order."""

    members: tuple[bool, ...]


@dataclass(frozen=True)
class AuxiliaryRule:
    """A case split: wherever `rule` applies, some rule of `cover` is claimed to apply too."""

    name: str
    rule: Rule
    cover: tuple[Rule, ...]
