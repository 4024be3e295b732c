"""What the proof assumes of its data: normal configurations, and small rules that come with their mirrors."""

from apexbatch.reference.assumptions import abnormality, distant_vertex, unmirrored
from apexbatch.runner.stage import Inputs, Outcome, Params
from apexbatch.stages import load_rules
from apexbatch.stages.direct import Findings, direct_stage, findings
from apexbatch.stages.witness import failure


def check(inputs: Inputs, params: Params) -> Outcome[Findings]:
    dataset = inputs.need(load_rules.STAGE).dataset
    failures = [
        failure(configuration.name, f"not normal: {fault}", configuration)
        for configuration in dataset.configurations
        if (fault := abnormality(configuration))
    ]
    failures += [failure(rule.name, fault, rule) for rule in dataset.rules if (fault := distant_vertex(rule))]
    failures += [
        failure(f"mirror of {rule.name}", "this mirror image is not among the rules", rule.mirror())
        for rule in unmirrored(dataset.rules)
    ]
    return findings({"false_assumptions": len(failures)}, failures)


STAGE = direct_stage("assumptions", "Assumptions on the data", Params, check, load_rules.STAGE)
