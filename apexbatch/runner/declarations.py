"""stages.yaml as written, with ``--set`` applied: settings, and stages whose parameters are still text."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from apexbatch.runner.document import Node, Place, parse_value, suggestion
from apexbatch.runner.stage import Engine, Metric, Stage

Catalogue = Mapping[str, Stage[Any, Any]]

MAX_STAGES = 200
MAX_JOBS = 1024
NAME = r"[A-Za-z][A-Za-z0-9_-]{0,63}"
STAGE_KEYS = {
    "kind": "Which check this is. By default, the name of the stage.",
    "needs": "The stages that must pass first.",
    "for_each": "One parameter and its values. Makes a stage NAME_VALUE for each.",
    "params": "The parameters of this kind of stage.",
    "expect": "Metrics to compare after a run on the whole published data.",
}


class Settings(BaseModel):
    """The keys at the top of stages.yaml, beside `stages`."""

    version: Literal[1] = Field(default=1, description="The version of this file's format.")
    engine: Engine = Field(default="kernel", description="The engine of each stage that does not choose one.")
    jobs: int | None = Field(
        default=None, ge=1, le=MAX_JOBS, description="Workers on this machine. By default, one for each core."
    )
    backend: Literal["local", "dask"] = Field(default="local", description="What runs the tasks.")
    scheduler: str | None = Field(
        default=None, description="The address of a Dask scheduler. Without one, Dask starts a local cluster."
    )
    wait_seconds: int = Field(
        default=60, ge=1, description="How long to wait for a Dask scheduler, or for it to have a worker."
    )


@dataclass(frozen=True)
class Declaration:
    """One stage. Those that one ``for_each`` made share a `group`, and differ in the parameter `varied`."""

    name: str
    group: str
    stage: Stage[Any, Any]
    place: Place
    needs: Sequence[Node]
    params: dict[str, Node]
    expect: dict[str, Metric]
    varied: str | None = None


def field_type(model: type[BaseModel], name: str) -> Any:
    field = model.model_fields[name]
    return Annotated[(field.annotation, *field.metadata)] if field.metadata else field.annotation


def read_declarations(
    root: Node, overrides: Sequence[str], catalogue: Catalogue
) -> tuple[Settings, dict[str, Declaration]]:
    top = root.mapping("the file", [*Settings.model_fields, "stages"])
    entries = top.pop("stages", Node({}, root.place)).mapping('"stages"')
    if not entries:
        raise root.place.error('the file lists no stages under "stages:"')
    changes = [split_override(text) for text in overrides]
    for target, key, node in changes:
        if target is None:
            if key not in Settings.model_fields:
                hint = suggestion(key, Settings.model_fields)
                raise node.place.error(f'write STAGE.PARAM=VALUE, as there is no setting "{key}"{hint}')
            top[key] = node
    settings = Settings(
        **{key: node.typed(f'"{key}"', field_type(Settings, key)) for key, node in top.items()}
    )
    if settings.scheduler and settings.backend != "dask":
        raise top["scheduler"].place.error('a scheduler is used only with "backend: dask"')

    declared: dict[str, Declaration] = {}
    for group, entry in entries.items():
        narrowed = {key: node for target, key, node in changes if target == group}
        for each in _expand(group, entry, narrowed, catalogue):
            taken = {name.lower() for name in declared} | {name.lower() for name in entries if name != group}
            if each.name.lower() in taken:
                raise entry.place.error(f'two stages are named "{each.name}"')
            if len(declared) == MAX_STAGES:
                raise entry.place.error(f"more than the limit of {MAX_STAGES} stages")
            declared[each.name] = each
    for target, key, node in changes:
        for name in resolve(target, declared, node.place, "there is no stage") if target is not None else ():
            _override(declared[name], target, key, node)
    return settings, declared


def split_override(text: str) -> tuple[str | None, str, Node]:
    """The stage, if any, the key and the value of one ``--set``."""
    place = Place(f"--set {text}")
    name, equals, value = text.partition("=")
    if not equals:
        raise place.error("write STAGE.PARAM=VALUE")
    target, dot, key = name.strip().partition(".")
    node = parse_value(value, place)
    return (target, key.removeprefix("params."), node) if dot else (None, target, node)


def resolve(name: str, declared: Mapping[str, Declaration], place: Place, complaint: str) -> list[str]:
    """The stages that a name stands for: one, or all that one ``for_each`` made."""
    names = [each.name for each in declared.values() if name in (each.name, each.group)]
    if not names:
        known = {**dict.fromkeys(each.group for each in declared.values()), **dict.fromkeys(declared)}
        raise place.error(f'{complaint} "{name}"{suggestion(name, known)}')
    return names


def _override(each: Declaration, target: str | None, key: str, node: Node) -> None:
    _check_param(each.group, each.stage, key, node)
    if key != each.varied:
        each.params[key] = node
    elif target != each.group:
        raise node.place.error(f'the name of "{each.name}" fixes its {key}; choose another stage with --only')


def _check_param(name: str, stage: Stage[Any, Any], key: str, node: Node) -> None:
    if key not in stage.params.model_fields:
        hint = suggestion(key, stage.params.model_fields)
        raise node.place.error(f'stage "{name}" has no parameter "{key}"{hint}')


def _expand(name: str, entry: Node, narrowed: Mapping[str, Node], catalogue: Catalogue) -> list[Declaration]:
    if not re.fullmatch(NAME, name) or name.lower() == "summary":
        raise entry.place.error(
            f'"{name}" cannot name a stage: use letters, digits, _ and -, and not "summary"'
        )
    fields = entry.mapping(f'stage "{name}"')
    kind = fields["kind"].typed('"kind"', str) if "kind" in fields else name
    if kind not in catalogue:
        place = fields.get("kind", entry).place
        raise place.error(f'there is no kind of stage "{kind}"{suggestion(kind, catalogue)}')
    stage = catalogue[kind]
    for key in fields.keys() & stage.params.model_fields.keys():
        raise fields[key].place.error(f'"{key}" is a parameter; put it under "params:"')
    fields = dict.fromkeys(STAGE_KEYS, Node("", entry.place, plain=True)) | entry.mapping(
        f'stage "{name}"', STAGE_KEYS
    )

    params, expect = fields["params"].mapping('"params"'), fields["expect"].mapping('"expect"')
    varied = fields["for_each"].mapping('"for_each"')
    for key, node in (params | varied).items():
        _check_param(name, stage, key, node)
    whole = Declaration(name, name, stage, entry.place, fields["needs"].items(), params, {})
    if not varied:
        return [replace(whole, expect=_expectations(expect))]
    if len(varied) > 1:
        raise fields["for_each"].place.error('"for_each" takes one parameter')
    [(key, values)] = varied.items()
    if key in params:
        raise params[key].place.error(f'"{key}" is given by "for_each" already')
    values = narrowed.get(key, values)
    members = values.items()
    if values.plain and members:
        members = [Node(part.strip(), values.place, True) for part in str(values.value).split(",")]
    if not members:
        raise values.place.error(f'"for_each" has no values for "{key}"')
    return [_member(whole, key, value, expect) for value in members]


def _member(whole: Declaration, key: str, node: Node, expect: Mapping[str, Node]) -> Declaration:
    annotation = field_type(whole.stage.params, key)
    value = node.typed(f'"{key}"', annotation)
    name = f"{whole.name}_{value}"
    if not re.fullmatch(NAME, name):
        raise node.place.error(f"{node} cannot be part of the name of a stage")
    own = {}
    for metric, figures in expect.items():
        if not isinstance(figures.value, dict):
            own[metric] = figures
            continue
        for text, figure in figures.value.items():
            if Node(text, figure.place, True).typed(f'each "{key}" under "{metric}"', annotation) == value:
                own[metric] = figure
    params = {**whole.params, key: node}
    return replace(whole, name=name, params=params, expect=_expectations(own), varied=key)


def _expectations(expect: Mapping[str, Node]) -> dict[str, Metric]:
    """Unquoted digits are numbers. Any other single value is a mistake."""
    figures = {}
    for metric, node in expect.items():
        is_list = isinstance(node.value, list)
        counts = all(item.plain and str(item.value).isdigit() for item in node.items())
        annotation = int if not is_list else list[int] if counts else list[str]
        figures[metric] = node.typed(f'the expected "{metric}"', annotation)
    return figures
