"""Rechecking a saved run with `apexbatch.reference` alone. Nothing here loads a kernel."""
