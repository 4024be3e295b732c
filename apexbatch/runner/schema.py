"""The JSON Schema of stages.yaml, made from the models that check it."""

from typing import Any

from apexbatch.runner.declarations import MAX_STAGES, NAME, STAGE_KEYS, Catalogue, Settings

Schema = dict[str, Any]

_NAMES = {"type": ["array", "string", "null"], "items": {"type": "string"}}
_FIGURE = {"type": ["integer", "array"], "items": {"type": ["integer", "string"]}}


def json_schema(catalogue: Catalogue) -> Schema:
    """A stage that is named after a kind needs no ``kind:``. Any other must have one."""
    kinds = {
        kind: _stage(stage.params.model_json_schema()["properties"]) for kind, stage in catalogue.items()
    }
    by_kind = {
        "properties": {"kind": {"enum": list(kinds)}},
        "allOf": [
            {"if": {"properties": {"kind": {"const": kind}}}, "then": {"$ref": f"#/$defs/{kind}"}}
            for kind in kinds
        ],
    }
    explicit = {"type": "object", "required": ["kind"]}
    stages = {
        "type": "object",
        "minProperties": 1,
        "maxProperties": MAX_STAGES,
        "propertyNames": {"pattern": f"^{NAME}$"},
        "properties": {
            kind: {"if": explicit, "then": {"$ref": "#/$defs/by-kind"}, "else": {"$ref": f"#/$defs/{kind}"}}
            for kind in kinds
        },
        "additionalProperties": {**explicit, "$ref": "#/$defs/by-kind"},
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "stages.yaml of apexbatch",
        **_closed({**Settings.model_json_schema()["properties"], "stages": stages}),
        "type": "object",
        "required": ["stages"],
        "$defs": {**kinds, "by-kind": by_kind},
    }


def _stage(params: Schema) -> Schema:
    values = {name: {"type": "array", "minItems": 1, "items": schema} for name, schema in params.items()}
    figures = {"anyOf": [_FIGURE, {"type": "object", "additionalProperties": _FIGURE}]}
    keys: Schema = {
        "kind": {"type": "string"},
        "needs": _NAMES,
        "for_each": {**_closed(values), "maxProperties": 1},
        "params": _closed(params),
        "expect": {"type": ["object", "null"], "additionalProperties": figures},
    }
    return _closed({key: {**keys[key], "description": text} for key, text in STAGE_KEYS.items()})


def _closed(properties: Schema) -> Schema:
    return {"type": ["object", "null"], "properties": properties, "additionalProperties": False}
