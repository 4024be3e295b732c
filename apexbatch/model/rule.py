"""Discharging rules (Definition 6.1), their combinations (Section 6.2) and their covers (Section 6.3)."""

from __future__ import annotations

from dataclasses import dataclass, replace

from apexbatch.model.darts import INFINITY, MIN_DEGREE, NIL, Darts, from_rotations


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


_ANY = (MIN_DEGREE, INFINITY)

FACES = (
    Rule("triangle", from_rotations([[1, 2, NIL], [2, 0, NIL], [0, 1, NIL]], [_ANY] * 3), 0, 0),
    Rule("digon", from_rotations([[1, NIL], [0, NIL]], [_ANY] * 2, [(0, 1)]), 0, 0),
)
"""The two things that can lie between a dart and its successor. One of them applies to every dart."""


def empty_combination(rule_count: int) -> CombinedRule:
    """One edge, of which nothing is known, along which nothing is sent."""
    edge = from_rotations([[1, NIL], [0, NIL]], [(1, INFINITY)] * 2)
    return CombinedRule("", edge, 0, 0, (False,) * rule_count)
