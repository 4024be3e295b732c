"""Runs the stages of `stages.yaml`: order, workers, checkpoints, manifests, logs. Knows no mathematics."""
