"""What a run has shown, in words: the closing table of `run`, and `status`."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import zip_longest

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from apexbatch.runner.folder import REPORT
from apexbatch.runner.progress import duration
from apexbatch.runner.records import Manifest, Summary
from apexbatch.runs import SavedRun

FAILURES_SHOWN = 5

_EXIT_STATUS = {"passed": 0, "failed": 1, "error": 3, "running": 3, "interrupted": 130}
_STYLE = {"passed": "green", "failed": "bold red", "error": "bold red"}


def exit_status(summary: Summary) -> int:
    return _EXIT_STATUS[summary.status]


def print_run(run: SavedRun, failures_shown: int | None = FAILURES_SHOWN) -> None:
    """Rich drops the colours under NO_COLOR and when the output is not a terminal."""
    width = None if sys.stdout.isatty() else 200
    console = Console(markup=False, highlight=False, emoji=False, width=width)
    with console.capture() as captured:
        console.print(_table(run))
        for line in (*_notes(run), *_failures(run, failures_shown)):
            console.print(line, soft_wrap=True)
        colour = _STYLE.get(run.summary.status, "yellow")
        console.print(_verdict(run), style=colour, soft_wrap=True)
        for line in _particulars(run):
            console.print(line, soft_wrap=True)
    with suppress(BrokenPipeError):  # The exit status must be the verdict, even through `| head`.
        print("\n".join(line.rstrip() for line in captured.get().splitlines()), flush=True)


def _table(run: SavedRun) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=0)
    compared = any(manifest.expected for manifest in run.manifests.values())
    for title in ("Stage", "Checks", "Figure", "Computed", "Published", "Status", "CPU"):
        if title != "Published" or compared:
            right = title in ("Computed", "Published", "CPU")
            table.add_column(
                title, justify="right" if right else "left", overflow="fold", no_wrap=title != "Checks"
            )
    for name in run.summary.stages:
        manifest = run.manifests.get(name)
        if manifest is None:
            table.add_row(name, *[""] * (3 + compared), "not ended")
            continue
        state = "partial" if manifest.partial and manifest.status == "passed" else manifest.status
        spent = (
            "reused" if manifest.reused else duration(manifest.cpu_seconds) if manifest.wall_seconds else ""
        )
        first = [(name, manifest.claim.partition(":")[0], Text(state, _STYLE.get(state, "yellow")), spent)]
        for head, figures in zip_longest(first, _figures(manifest) or [("", "", "")]):
            stage, claim, status, time = head or ("", "", "", "")
            table.add_row(stage, claim, *figures[: 2 + compared], status, time)
    return table


def _figures(manifest: Manifest) -> list[tuple[str, str, str]]:
    """The counts, and the islands by their number of rings. Other lists are left to the report."""
    rows = []
    for name, value in manifest.metrics.items():
        expected = manifest.expected.get(name, "")
        if isinstance(value, int):
            rows.append((name, str(value), str(expected)))
        elif name == "islands_by_rings":
            pairs = enumerate(
                zip_longest(value, expected if isinstance(expected, list) else [], fillvalue="")
            )
            rows += [(f"{name}[{rings}]", str(count), str(figure)) for rings, (count, figure) in pairs]
    return rows


def _notes(run: SavedRun) -> Iterator[str]:
    yield ""
    for name, manifest in run.manifests.items():
        if findings := manifest.metrics.get("findings"):
            count = len(findings) if isinstance(findings, list) else findings
            yield f"{name}: {count} finding(s) on the paper's text; see {name}.json."
        if manifest.status == "error" and not run.summary.reason:
            yield f"{name} could not finish: {manifest.reason}"


def _failures(run: SavedRun, shown: int | None) -> Iterator[str]:
    failures = run.failures
    for case in failures[:shown]:
        yield f"{case.stage}: {case.item}: {case.message}"
        yield f"  witness: {run.folder / case.witness}"
        yield f"  rerun:   {case.rerun}"
    if shown is not None and len(failures) > shown:
        yield f"... and {len(failures) - shown} more. To list them all: apexbatch status {run.folder}"


def _verdict(run: SavedRun) -> str:
    summary = run.summary
    data = f"the {summary.dataset} data"
    resume = "Finished work is kept; run the same command, without --force, to resume."
    if summary.complete:
        return f"PASSED: a complete proof. Every check holds on the whole of {data}."
    match summary.status:
        case "passed":
            return f"PASSED, but this is a partial run on {data}, and not a complete proof."
        case "failed":
            return f"FAILED: {summary.failures} case(s) false on {data}."
        case "running":
            return f"RUNNING on {data}: {len(run.manifests)} of {len(summary.stages)} stages have ended."
        case "interrupted":
            return f"INTERRUPTED on {data}: there is no verdict. {resume}"
    return f"COULD NOT FINISH on {data}: there is no verdict. {resume}"


def _particulars(run: SavedRun) -> Iterator[str]:
    summary = run.summary
    if summary.reason and summary.reason != "interrupted":
        yield f"  {summary.reason}"
    if summary.status == "passed":
        yield from (f"  {gap}" for gap in summary.missing)
    if summary.wall_seconds:
        workers = f" on {summary.workers} worker(s)" if summary.workers else ""
        yield f"Time: {duration(summary.wall_seconds)}, and {duration(summary.cpu_seconds)} of CPU{workers}."
    if summary.result_digest:
        yield f"Result digest: {summary.result_digest}"
    yield f"Report: {run.folder / REPORT}" if (run.folder / REPORT).exists() else f"Run folder: {run.folder}"
