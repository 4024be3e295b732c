"""YAML with a line number for every value, and without YAML's guesses.

PyYAML would read ``no`` as false and ``007`` as octal, and keep the last of two equal keys. Here an unquoted
value stays text until the type that is wanted for it is known.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import count
from typing import Any

import yaml
from pydantic import TypeAdapter, ValidationError

from apexbatch.errors import InputError

MAX_VALUES = 20_000
MAX_DEPTH = 12


@dataclass(frozen=True)
class Place:
    """A line of a file, or an option on the command line."""

    source: str
    line: int | None = None

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.source, self.line)


@dataclass(frozen=True)
class Node:
    """A value in a mapping has the place of its key. `plain` marks text that had no quotes."""

    value: str | list[Node] | dict[str, Node]
    place: Place
    plain: bool = field(default=False, compare=False)

    @property
    def is_null(self) -> bool:
        return self.plain and self.value in ("", "~", "null", "Null", "NULL")

    def mapping(self, what: str, keys: Collection[str] | None = None) -> dict[str, Node]:
        if self.is_null:
            return {}
        if not isinstance(self.value, dict):
            raise self.place.error(f"{what} must be a mapping of `key: value` lines, not {self}")
        for key, node in self.value.items():
            if keys is not None and key not in keys:
                raise node.place.error(f'{what} has no key "{key}"{suggestion(key, keys)}')
        return dict(self.value)

    def items(self) -> list[Node]:
        """The members of a list. A single value stands for a list of one."""
        if self.is_null:
            return []
        return self.value if isinstance(self.value, list) else [self]

    def typed(self, what: str, annotation: Any) -> Any:
        """The first reading of the value that has the wanted type."""
        adapter = TypeAdapter(annotation)
        for reading in self._readings():
            try:
                return adapter.validate_python(reading, strict=True)
            except ValidationError:
                continue
        raise self.place.error(f"{what} must be {_describe(adapter.json_schema())}, not {self}")

    def _readings(self) -> Iterator[Any]:
        if isinstance(self.value, list):
            yield [item.value for item in self.value]
            yield [int(str(item.value)) if item._is_integer else item.value for item in self.value]
        elif self.is_null:
            yield from (None, [])
        elif isinstance(self.value, str):
            yield self.value
            if self._is_integer:
                yield int(self.value)
            if self.plain and self.value.lower() in ("true", "false"):
                yield self.value.lower() == "true"
            parts = [Node(part.strip(), self.place, self.plain) for part in self.value.split(",")]
            yield from Node(parts, self.place)._readings()

    @property
    def _is_integer(self) -> bool:
        return (
            self.plain and isinstance(self.value, str) and bool(re.fullmatch(r"[-+]?[0-9]{1,18}", self.value))
        )

    def __str__(self) -> str:
        if isinstance(self.value, dict):
            return "a mapping"
        if isinstance(self.value, list):
            return f"the list [{', '.join(map(str, self.value[:5]))}{', ...' * (len(self.value) > 5)}]"
        if self.is_null:
            return "empty"
        return self.value if self._is_integer else f'"{self.value[:60]}"'


def suggestion(word: str, choices: Collection[str]) -> str:
    if close := get_close_matches(word.lower(), choices, 1):
        return f'; did you mean "{close[0]}"?'
    return f"; the choices are {', '.join(choices)}" if choices else ""


def _describe(schema: dict[str, Any]) -> str:
    if "anyOf" in schema:
        return " or ".join(_describe(each) for each in schema["anyOf"] if each.get("type") != "null")
    if "enum" in schema or "const" in schema:
        return " or ".join(map(str, schema.get("enum") or [schema["const"]]))
    if schema.get("type") == "array":
        return f"a list (each {_describe(schema['items'])})"
    names = {"integer": "a whole number", "string": "text", "boolean": "true or false"}
    bounds = "".join(
        f" {word} {schema[key]}" for key, word in (("minimum", "from"), ("maximum", "to")) if key in schema
    )
    return names.get(schema.get("type", ""), "of another type") + bounds


def parse_document(text: str, source: str) -> Node:
    """YAML takes neither tabs nor no-break spaces for spaces, so they are read as what they look like."""
    tabbed = {number for number, row in enumerate(text.split("\n"), 1) if re.match(r" *\t", row)}
    text = text.replace("\N{NO-BREAK SPACE}", " ").expandtabs()
    try:
        _refuse_deep_nesting(text, source)
        root = yaml.compose(text, Loader=yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = (error.problem_mark.line if error.problem_mark else 0) + 1
        start = error.context_mark
        context = f" ({error.context}, from line {start.line + 1})" if start and error.context else ""
        if line in tabbed:
            raise InputError(
                "not valid YAML: indent this line with spaces, not a tab", source, line
            ) from None
        raise InputError(f"not valid YAML: {error.problem}{context}", source, line) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError("not valid YAML: it holds a control character", source, line) from None
    if root is None:
        raise InputError("the file is empty; `apexbatch init` writes one to start from", source, 1)
    return _convert(root, Place(source, root.start_mark.line + 1), 0, count())


def parse_value(text: str, place: Place) -> Node:
    """A value from the command line. The shell has dealt with quotes, so only a [list] is read as YAML."""
    text = text.strip()
    if not text.startswith(("[", '"', "'")):
        return Node(text, place, plain=True)
    try:
        parsed = parse_document(text, place.source)
    except InputError as error:
        raise place.error(error.cause) from None
    if isinstance(parsed.value, list):
        return Node([Node(item.value, place, item.plain) for item in parsed.value], place)
    return Node(parsed.value, place)


def _refuse_deep_nesting(text: str, source: str) -> None:
    """The composer recurses, so depth is measured before it runs."""
    depth = 0
    for event in yaml.parse(text, Loader=yaml.BaseLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH and (mark := event.start_mark):
            raise InputError(f"nested deeper than the limit of {MAX_DEPTH}", source, mark.line + 1)


def _convert(node: yaml.Node, place: Place, depth: int, seen: Iterator[int]) -> Node:
    # Aliases can make a short file endless or huge.
    if next(seen) > MAX_VALUES or depth > MAX_DEPTH:
        raise place.error(f"past the limit of {MAX_VALUES:,} values nested {MAX_DEPTH} deep")

    def place_of(child: yaml.Node) -> Place:
        return Place(place.source, child.start_mark.line + 1)

    if isinstance(node, yaml.ScalarNode):
        return Node(node.value, place, plain=not node.style)
    if isinstance(node, yaml.SequenceNode):
        return Node([_convert(item, place_of(item), depth + 1, seen) for item in node.value], place)
    entries: dict[str, Node] = {}
    for key, value in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise place_of(key).error("a key must be a name")
        if key.value in entries:
            first = entries[key.value].place.line
            raise place_of(key).error(f'the key "{key.value}" is repeated; it is also on line {first}')
        entries[key.value] = _convert(value, place_of(key), depth + 1, seen)
    return Node(entries, place)
