"""The colouring algorithm of Section 8. The argument is in docs/coloring.md; start reading at `reduction`."""
