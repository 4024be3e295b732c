"""The objects of the proof, as immutable values. Vertices, darts and edges count from 0."""
