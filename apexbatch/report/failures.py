"""Each case in which a check is false: its picture, its witness file, and the command that reruns it."""

import shlex
from itertools import zip_longest

from apexbatch.drawing import draw, to_svg
from apexbatch.errors import InputError
from apexbatch.formats import SUFFIXES, read
from apexbatch.formats.text import read_text
from apexbatch.report.markup import Html, counted, joined, note, tag
from apexbatch.runner.records import FailureRecord
from apexbatch.runs import SavedRun

MAX_DRAWN = 200
MAX_LISTED = 2000
MAX_QUOTED = 2000
"""The characters shown of a witness that has no picture."""


def failure_list(run: SavedRun) -> Html:
    by_stage = {name: manifest.failures for name, manifest in run.manifests.items() if manifest.failures}
    if not by_stage:
        return note("None." if run.summary.status == "passed" else "None was found before the run stopped.")
    # The stages take turns, so that thousands of cases in one do not hide the few in another.
    turns = [case for cases in zip_longest(*by_stage.values()) for case in cases if case is not None]
    rank = {case.witness: i for i, case in enumerate(turns)}
    parts = []
    if len(turns) > MAX_DRAWN:
        listed = f", and {MAX_LISTED:,} are listed" if len(turns) > MAX_LISTED else ""
        command = tag("code", shlex.join(["apexbatch", "status", str(run.folder)]))
        parts.append(
            note(f"Of {len(turns):,} cases, {MAX_DRAWN:,} are drawn{listed}. To list them all: ", command)
        )
    for name, cases in by_stage.items():
        title = f"{name} ({run.manifests[name].claim}): {counted(len(cases), 'case')}"
        parts.append(tag("h3", title, id=f"failures-{name}"))
        parts += [
            _case(run, case, rank[case.witness] < MAX_DRAWN)
            for case in cases
            if rank[case.witness] < MAX_LISTED
        ]
    return joined(parts)


def _case(run: SavedRun, case: FailureRecord, drawn: bool) -> Html:
    path = run.folder / case.witness
    words = [
        tag("h4", case.item),
        tag("p", case.message),
        tag("p", "Witness: ", tag("code", str(path))),
        tag("p", "To rerun this case:"),
        tag("pre", case.rerun, class_="command"),
    ]
    if not drawn and path.suffix in SUFFIXES:
        command = shlex.join(["apexbatch", "show", str(path), "-o", "witness.svg"])
        words += [tag("p", "To draw it:"), tag("pre", command, class_="command")]
    picture = tag("div", _picture(run, case), class_="witness") if drawn else ""
    return tag("article", picture, tag("div", *words), class_="case")


def _picture(run: SavedRun, case: FailureRecord) -> Html:
    """A witness in none of the six formats is quoted."""
    try:
        path = run.witness_path(case)
        if path.suffix in SUFFIXES:
            return Html(to_svg(draw(read(path), numbers=path.suffix != ".island"), case.item))
        text = read_text(path)
    except InputError as error:
        return note(f"The witness cannot be drawn: {error.cause}.")
    return tag("pre", text if len(text) <= MAX_QUOTED else text[:MAX_QUOTED] + "\N{HORIZONTAL ELLIPSIS}")
