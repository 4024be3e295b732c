"""Outputs and task results as JSON."""

from functools import cache
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter

Value = TypeVar("Value")


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def encode(kind: type[Value], value: Value) -> bytes:
    return _adapter(cast(Any, kind)).dump_json(value)


def decode(kind: type[Value], data: bytes) -> Value:
    return cast(Value, _adapter(cast(Any, kind)).validate_json(data))
