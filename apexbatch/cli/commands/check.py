"""`apexbatch check`."""

import json
from enum import StrEnum
from typing import Annotated

import typer

from apexbatch.errors import ApexbatchError


class Engine(StrEnum):
    kernel = "kernel"
    reference = "reference"


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Any .island and .conf files.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")] = False,
    engine: Annotated[
        Engine, typer.Option(help="The reference is plain Python, and slow beyond 10 ring edges.")
    ] = Engine.kernel,
) -> None:
    """Decide whether islands, or the islands of configurations, are semi-reducible."""
    from apexbatch.check import HEADINGS, check_file, table_row

    width = max(map(len, ["file", *files]))
    status, headed = 0, False
    for file in files:
        try:
            checked = check_file(file, use_reference=engine is Engine.reference)
        except ApexbatchError as error:
            typer.echo(str(error), err=True)
            status = max(status, error.exit_status)
            continue
        if not as_json and not headed:
            typer.echo(table_row("file", width, HEADINGS))
            headed = True
        typer.echo(json.dumps(checked.as_json()) if as_json else table_row(file, width, checked.as_cells()))
        status = max(status, int(checked.analysis.certificate.verdict == "none"))
    raise typer.Exit(status)
