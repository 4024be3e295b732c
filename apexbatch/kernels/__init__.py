"""The compiled engine. Tests hold it equal to `apexbatch.reference`; docs/soundness.md argues its shortcuts.

Each subpackage is one family of kernels. Compiled code never calls into another family.
"""
