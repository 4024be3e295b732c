"""The proof as a whole: which stages it needs, running them, and saying what a run has shown."""
