"""`apexbatch run`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[STAGES.yaml]", help="Default: ./stages.yaml, or else the built-in one."),
    ] = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="STAGE", help="Run this stage and what it needs. Repeatable.")
    ] = None,
    data: Annotated[
        str | None,
        typer.Option(
            metavar="DIR",
            help='A data folder, "bundled" or "published". Default: $APEXBATCH_DATA, or a download.',
        ),
    ] = None,
    run_dir: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The run folder. Default: a new one under runs/.")
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs", "-j", metavar="N", min=1, max=1024, help="Workers. Default: one for each core."
        ),
    ] = None,
    overrides: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="STAGE.PARAM=VALUE", help="Change a parameter. Repeatable."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Ignore saved results.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say what would be run or reused.")] = False,
) -> None:
    """Check the proof, or a part of it."""
    from apexbatch.proof.run import Options, run

    raise typer.Exit(run(Options(file, only or [], data, run_dir, jobs, overrides or [], force, dry_run)))
