"""One module for each kind of stage. Each splits its work into tasks and judges the results."""

import pkgutil
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any

from apexbatch.runner.stage import Stage


@cache
def catalogue() -> Mapping[str, Stage[Any, Any]]:
    """Every kind of stage. A module of this package defines one by naming it `STAGE`."""
    modules = (import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__))
    return {module.STAGE.kind: module.STAGE for module in modules if hasattr(module, "STAGE")}
