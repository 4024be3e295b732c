"""Turning a counterexample into a failure with a file to look at."""

import json
from collections.abc import Mapping
from dataclasses import asdict

from apexbatch.errors import ApexbatchError
from apexbatch.formats import dumps
from apexbatch.model.cartwheel import Cartwheel
from apexbatch.model.configuration import Configuration
from apexbatch.model.rule import CombinedRule, Rule
from apexbatch.runner.stage import Failure

_SUFFIXES = {
    Cartwheel: ".cartwheel",
    CombinedRule: ".combined_rule",
    Configuration: ".conf",
    Rule: ".rule",
}


def failure(
    item: str, message: str, witness: Cartwheel | Configuration | Rule, rerun: Mapping[str, str] | None = None
) -> Failure:
    """The witness is in the authors' format, or a table of darts if that format cannot express it."""
    try:
        text, suffix = dumps(witness), _SUFFIXES[type(witness)]
    except (ApexbatchError, ValueError):
        text, suffix = json.dumps(asdict(witness)) + "\n", ".json"
    return Failure(item, message, text, suffix, rerun or {})
