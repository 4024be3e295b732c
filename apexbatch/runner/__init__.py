"""Runs a graph of stages on a pool of workers, and keeps the record. It knows no mathematics.

`plan` reads stages.yaml. `execution` starts each stage when its needs have passed, `context` is what the
stage then sees, and `pool` hands its tasks to the workers. `store` keeps results for later runs, and `folder`
writes the `records` of this one, which `apexbatch.runs` reads back.
"""
