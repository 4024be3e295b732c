"""Measurements of speed and memory. `python -m benchmarks --help` describes the main one."""
