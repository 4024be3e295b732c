"""Whether a stage passed. This is decided afresh in every run, for reused results too."""

import json
from collections.abc import Mapping

from apexbatch.runner.digests import digest_of, digest_of_value
from apexbatch.runner.document import suggestion
from apexbatch.runner.plan import Step
from apexbatch.runner.records import Manifest
from apexbatch.runner.stage import Failure, Metric
from apexbatch.runner.store import Saved


def judge(
    step: Step, manifest: Manifest, saved: Saved, ended: Mapping[str, Manifest], expected_data: str
) -> list[Failure]:
    """Fill in the manifest, and return the failures: the stage's own, then any unexpected figure."""
    findings = saved.findings
    manifest.digests.output = digest_of(saved.output)
    manifest.metrics = findings.metrics
    manifest.maps, manifest.closing_seconds = list(findings.maps), findings.closing_seconds
    if findings.data is not None:
        manifest.dataset, manifest.digests.data = findings.data.name, findings.data.digest
    # A stage that covers all of a part has covered only a part.
    narrowed = next((ended[name] for name in step.ancestors if ended[name].partial), None)
    inherited = [f"{narrowed.stage} covered {narrowed.partial}"] if narrowed else []
    manifest.partial = "; ".join([findings.partial, *inherited] if findings.partial else inherited) or None

    if manifest.dataset == expected_data and not manifest.partial:
        manifest.expected = dict(step.expect)
    failures = list(findings.failures) + [
        _unexpected(name, figure, findings.metrics)
        for name, figure in manifest.expected.items()
        if findings.metrics.get(name) != figure
    ]
    manifest.status = "failed" if failures else "passed"
    return failures


def _unexpected(name: str, figure: Metric, metrics: Mapping[str, Metric]) -> Failure:
    if name in metrics:
        message = f"computed {metrics[name]}, but stages.yaml expects {figure}"
    else:
        message = (
            f'stages.yaml expects "{name}", which this stage does not compute{suggestion(name, metrics)}'
        )
    witness = json.dumps({"metric": name, "expected": figure, "computed": metrics.get(name)})
    return Failure(name, message, witness + "\n", ".json")


def result_digest(manifests: Mapping[str, Manifest]) -> str:
    """What was found, and nothing of how: neither engine, workers, backend, reuse nor time is in it."""
    return digest_of_value(
        {
            name: [each.status, each.digests.output, each.metrics, [case.item for case in each.failures]]
            for name, each in manifests.items()
        }
    )
