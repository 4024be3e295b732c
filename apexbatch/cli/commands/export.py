"""`apexbatch export`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="A new or empty folder.")],
    run: Annotated[
        Path | None, typer.Argument(metavar="[RUN]", help="A run folder. Default: runs/latest.")
    ] = None,
    every_occurrence: Annotated[
        bool, typer.Option("--every-occurrence", help="Repeat each island as the authors' program does.")
    ] = False,
) -> None:
    """Write a run's combined rules, wheels and islands for the authors' programs."""
    from apexbatch.export import caveats, export_run
    from apexbatch.runs import open_run

    saved = open_run(run)
    counts = export_run(saved, output, every_occurrence=every_occurrence)
    written = [f"{count} {part.replace('_', ' ')}" for part, count in counts.items()]
    typer.echo(f"Wrote {', '.join(written)} and the {saved.summary.dataset} data to {output}")
    if reasons := caveats(saved):
        typer.echo(f"The run is not a complete proof: {'; '.join(reasons)}.", err=True)
