"""`apexbatch run`: the plan, the data and the runner put together."""

import shlex
import sys
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from apexbatch.datasets import DOWNLOADS, Source, find_source
from apexbatch.errors import ApexbatchError, InputError
from apexbatch.formats.text import read_text
from apexbatch.proof import outline
from apexbatch.proof.requirements import gaps
from apexbatch.proof.verdict import exit_status, print_run
from apexbatch.runner.digests import code_digest, versions
from apexbatch.runner.files import WriteError
from apexbatch.runner.folder import RunFolder, checkpoints_of
from apexbatch.runner.plan import Plan, make_plan
from apexbatch.runner.session import run_plan
from apexbatch.runner.setting import Setting, preview
from apexbatch.runner.stage import DataLabel
from apexbatch.runner.workshop import backend_for
from apexbatch.runs import open_run
from apexbatch.stages import catalogue


@dataclass(frozen=True)
class Options:
    file: Path | None
    only: Sequence[str]
    data: str | None
    run_dir: Path | None
    jobs: int | None
    overrides: Sequence[str]
    force: bool
    dry_run: bool


def run(options: Options) -> int:
    """Returns the exit status."""
    code = code_digest()
    file = outline.choose(options.file)
    plan = make_plan(
        read_text(file, outline.MAX_BYTES), str(file), catalogue(), options.only, options.overrides
    )
    if options.jobs is not None:
        plan = Plan(plan.settings.model_copy(update={"jobs": options.jobs}), plan.steps)
    backend = backend_for(plan, code)
    source = find_source(options.data, _say)
    setting = Setting(
        source=source,
        data=DataLabel(source.name, source.digest),
        expected_data="published",
        code=code,
        versions=versions(),
        checkpoints=checkpoints_of(options.run_dir).resolve(),
        force=options.force,
        command=_base_command(options.file, source),
    )
    described = "built in" if file == outline.built_in() else file
    _say(f"Data: {source.name} ({source.folder}). Stages: {described}.")
    if options.dry_run:
        _print_preview(plan, setting)
        return 0

    with closing(RunFolder(options.run_dir, list(plan.steps))) as folder:
        stopped = run_plan(plan, setting, backend, folder, shlex.join(["apexbatch", *sys.argv[1:]]), gaps)
        if isinstance(stopped, WriteError):
            raise ApexbatchError(f"{stopped}\nFinished work is kept. Make room, and run again to resume.")
        _write_report(folder.path)
        if isinstance(stopped, InputError):
            raise stopped
        saved = open_run(folder.path)
    print_run(saved)
    return exit_status(saved.summary)


def _say(line: str) -> None:
    print(line, file=sys.stderr)


def _base_command(file: Path | None, source: Source) -> list[str]:
    """It names the data, so that a rerun does not depend on the environment or on the network."""
    data = source.name if source.name == "bundled" or source.folder == DOWNLOADS else str(source.folder)
    return ["apexbatch", "run", *([str(file)] if file else []), "--data", data]


def _print_preview(plan: Plan, setting: Setting) -> None:
    width = max(map(len, plan.steps))
    for name, action in preview(plan, setting).items():
        step = plan.steps[name]
        params = ", ".join(
            f"{key}={value}" for key, value in step.params.model_dump(exclude_defaults=True).items()
        )
        needs = f"needs {', '.join(step.needs)}" if step.needs else ""
        print(f"{name:{width}}  {action:14}  {'; '.join(filter(None, [needs, params]))}".rstrip())


def _write_report(folder: Path) -> None:
    """The verdict stands without its report."""
    from apexbatch.report import write_report

    try:
        write_report(folder)
    except Exception as error:
        _say(f"The report could not be written: {error}")
