"""What a run is given besides its plan, and so which saved results it may reuse."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

from apexbatch.runner.digests import digest_of_value
from apexbatch.runner.judgement import judge
from apexbatch.runner.plan import Plan, Step
from apexbatch.runner.records import FORMAT, Digests, Manifest
from apexbatch.runner.stage import DataLabel
from apexbatch.runner.store import Checkpoints


@dataclass(frozen=True)
class Setting:
    """``expect:`` applies to the data set named `expected_data`. Rerun commands start with `command`."""

    source: object
    data: DataLabel
    expected_data: str
    code: str
    versions: dict[str, str]
    checkpoints: Path
    force: bool
    command: Sequence[str]

    def blank_manifest(self, step: Step, ended: Mapping[str, Manifest]) -> Manifest:
        """The manifest of a stage that has not run. It has a key if all that it needs has passed."""
        params = step.params.model_dump(mode="json")
        inputs = {
            name: output
            for name in step.ancestors
            if name in ended and (output := ended[name].digests.output)
        }
        labels = {
            DataLabel(ended[name].dataset, ended[name].digests.data) for name in step.needs if name in ended
        }
        data = labels.pop() if len(labels) == 1 else self.data
        digests = Digests(code=self.code, data=data.digest, inputs=inputs)
        if all(name in ended and ended[name].status == "passed" for name in step.needs):
            read = sorted((ended[name].kind, output) for name, output in inputs.items())
            parts = [FORMAT, step.stage.kind, params, read, astuple(self.data), self.code, self.versions]
            digests.key = digest_of_value(parts)
        return Manifest(
            stage=step.name,
            kind=step.stage.kind,
            claim=step.stage.claim,
            status="skipped",
            dataset=data.name,
            params=params,
            needs=list(step.needs),
            digests=digests,
            versions=self.versions,
            kernels=list(step.kernels),
            priority=step.priority,
        )


def preview(plan: Plan, setting: Setting) -> dict[str, str]:
    """What a run would do with each stage. Nothing is computed or written."""
    known: dict[str, Manifest] = {}
    actions = {}
    for name, step in plan.steps.items():
        manifest = setting.blank_manifest(step, known)
        saved = None
        if manifest.digests.key and not setting.force:
            saved = Checkpoints(
                setting.checkpoints, manifest.kind, manifest.digests.key, lambda _: None
            ).load_result()
        if saved:
            judge(step, manifest, saved, known, setting.expected_data)
            known[name] = manifest
            actions[name] = f"reuse ({manifest.status})"
        else:
            blocked = any(other in known and known[other].status != "passed" for other in step.ancestors)
            actions[name] = "skip" if blocked else "run"
    return actions
