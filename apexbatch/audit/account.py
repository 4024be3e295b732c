"""Saying exactly what an audit covered, for a reader and for a script."""

from collections.abc import Iterator

from apexbatch.audit.run import Audit
from apexbatch.audit.sampling import Coverage
from apexbatch.runner.digests import code_digest

FORMAT = 1
EXIT_STATUS = {"passed": 0, "failed": 1, "inconclusive": 3}
LINES_SHOWN = 20


def as_json(audit: Audit) -> dict[str, object]:
    return {
        "format": FORMAT,
        "status": audit.status,
        "run": str(audit.run.folder),
        "run_status": audit.run.summary.status,
        "complete": audit.run.summary.complete,
        "result_digest": audit.run.summary.result_digest,
        "seed": audit.terms.seed,
        "budget_seconds": audit.terms.budget,
        "seconds": round(audit.seconds, 3),
        "faults": audit.faults,
        "shortfalls": audit.shortfalls,
        "notes": list(_notes(audit)),
        "populations": [_population_as_json(each) for each in audit.coverages],
    }


def _population_as_json(coverage: Coverage) -> dict[str, object]:
    """The claims are named one by one, unless they are the whole population."""
    population = coverage.population
    named = None if coverage.checked == population.size else [*coverage.agreed, *coverage.faults]
    return {
        "stage": coverage.stage,
        "name": population.name,
        "size": population.size,
        "eligible": coverage.eligible,
        "checked": coverage.checked,
        "wrong": len(coverage.faults),
        "items": None if named is None else list(map(population.describe, named)),
        "abandoned": list(map(population.describe, coverage.abandoned)),
    }


def as_lines(audit: Audit) -> Iterator[str]:
    terms = audit.terms
    yield f"Audit of {audit.run.folder}: seed {terms.seed}, {audit.seconds:.1f} s of {terms.budget:g} s."
    yield ""
    yield from _table(audit)
    yield ""
    reasons = audit.faults or audit.shortfalls
    yield from _notes(audit)
    yield _verdict(audit)
    yield from (f"  {reason}" for reason in reasons[:LINES_SHOWN])
    if len(reasons) > LINES_SHOWN:
        yield f"  ... and {len(reasons) - LINES_SHOWN} more, which --json lists"


def _table(audit: Audit) -> Iterator[str]:
    rows = [("Stage", "Claims", "Rechecked", "Of", "Wrong", "")]
    for each in audit.coverages:
        size = each.population.size
        remarks = [f"{size - each.eligible} too costly to draw"] * (each.eligible < size)
        remarks += [f"{len(each.abandoned)} begun but abandoned"] * bool(each.abandoned)
        counts = (str(each.checked), str(size), str(len(each.faults)))
        rows.append((each.stage, each.population.name, *counts, "; ".join(remarks)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, "<<>>><", widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip()


def _notes(audit: Audit) -> Iterator[str]:
    summary = audit.run.summary
    if left_out := [name for name in audit.run.finished() if name not in audit.stages]:
        yield f"No claim was rechecked in: {', '.join(left_out)}."
    if summary.status == "passed" and not summary.complete:
        yield f"The run is not a complete proof: {'; '.join(summary.missing)}."
    if summary.code_digest != code_digest():
        yield "The run was made by another version of the source than this audit."


def _verdict(audit: Audit) -> str:
    checked = sum(each.checked for each in audit.coverages)
    unchecked = sum(each.population.size for each in audit.coverages) - checked
    if audit.faults:
        return f"FAILED: {len(audit.faults)} thing(s) stored in this run are wrong."
    if audit.status == "failed":
        return f"FAILED: the run itself failed. The reference agrees with the {checked} claims rechecked."
    if audit.status == "inconclusive":
        return "INCONCLUSIVE: nothing wrong was found, but too little was checked."
    rest = f"The other {unchecked} were not rechecked." if unchecked else "Those are all the claims above."
    data = f"the {audit.run.summary.dataset} data"
    return f"PASSED: the records agree, and the reference confirms {checked} claims on {data}. {rest}"
