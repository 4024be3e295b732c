"""`apexbatch color`."""

import os
import sys
from collections.abc import Iterator
from contextlib import closing
from enum import StrEnum
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from apexbatch.errors import ApexbatchError, InputError

if TYPE_CHECKING:
    from apexbatch.coloring.batch import Result


class Format(StrEnum):
    graph6 = "graph6"
    sparse6 = "sparse6"
    planar_code = "planar_code"
    edgelist = "edgelist"
    graphml = "graphml"


def command(
    files: Annotated[
        list[str] | None, typer.Argument(metavar="FILE", help="With none, or -, read standard input.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object for each graph.")] = False,
    explain: Annotated[bool, typer.Option("--explain", help="List the reductions used.")] = False,
    svg: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the colouring. Of many graphs, each gets a numbered file."),
    ] = None,
    form: Annotated[Format | None, typer.Option("--format", help="Default: told from the input.")] = None,
    data: Annotated[
        str, typer.Option(metavar="DIR", help="The data folder whose configurations are used.")
    ] = "bundled",
    jobs: Annotated[int | None, typer.Option(min=1, help="Worker processes. Default: one a core.")] = None,
) -> None:
    """Three-edge-colour bridgeless apex cubic graphs, by the algorithm of the proof.

    Reads graph6, sparse6, planar code, edge lists and GraphML. A graph that is not cubic, has a bridge or is
    not apex is refused with exit status 2, and the others are still coloured.
    """
    from apexbatch.coloring.batch import Options, color_files
    from apexbatch.coloring.graphs import data_folder

    if not files and sys.stdin.isatty():
        raise InputError("name a file of graphs, or pipe one in")
    if svg and (svg.is_dir() or not svg.parent.is_dir()):
        raise InputError("--svg needs the name of a file in a folder that exists", svg)
    if svg and svg.resolve() in (Path(file).resolve() for file in files or ()):
        raise InputError("--svg would overwrite the input", svg)
    options = Options(as_json, explain, draw=svg is not None, data=data_folder(data))
    with closing(color_files(files or ["-"], form, options, jobs)) as results:
        raise typer.Exit(_write(results, svg))


def _write(results: Iterator["Result"], svg: Path | None) -> int:
    """Print the results and save their pictures. Returns the exit status."""
    first = list(islice(results, 2 if svg else 1))
    status = 0
    for number, result in enumerate(chain(first, results), 1):
        try:
            typer.echo(result.text.encode(errors="backslashreplace"), nl=False)
        except BrokenPipeError:
            # The reader has gone, as `head` does. Typer would exit with 1, which means that a check is false.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return ApexbatchError.exit_status
        if result.error:
            typer.echo(str(result.error), err=True)
            status = max(status, result.error.exit_status)
        if svg and result.picture:
            path = svg.with_stem(f"{svg.stem}-{number}") if len(first) > 1 else svg
            path.write_text(result.picture, encoding="utf-8")
    return status
