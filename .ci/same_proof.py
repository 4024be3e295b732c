"""Usage: same_proof.py DATASET RUN...  Fails unless the runs are complete proofs with one result."""

import sys

from apexbatch.runs import open_run

dataset, *folders = sys.argv[1:]
summaries = [open_run(folder).summary for folder in folders]
for folder, summary in zip(folders, summaries, strict=True):
    if not summary.complete or summary.dataset != dataset:
        sys.exit(f"{folder} is not a complete proof on the {dataset} data")
if len({summary.result_digest for summary in summaries}) != 1:
    sys.exit("the runs have different result digests")
