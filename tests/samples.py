"""Small valid inputs, made up for the tests or classical. `SAMPLES` holds every text by file name."""

from apexbatch.formats import parse, write_dataset
from apexbatch.model.dataset import Dataset

SAMPLES = {
    # One vertex of degree 5, whose island is the pentagon. It is not reducible.
    "wheel.conf": "\n6 5\n6 5 1 2 3 4 5\n",
    # Birkhoff's diamond: four vertices of degree 5 in a ring of 6.
    "diamond.conf": "\n10 6\n7 5 1 2 8 10 6\n8 5 2 3 9 10 7\n9 5 3 4 5 10 8\n10 5 5 6 7 8 9\n",
    # Degrees 5 and 6, joined by a digon.
    "digon.conf": "\n7 5\n6 4 1 2 3 7\n7 5 3 4 5 1 6\n1\n6 7\n",
    # A path of degrees 5, 4 and 5, whose middle is a cut vertex.
    "cut.conf": "\n9 6\n7 5 1 2 3 4 8\n8 4 1 7 4 9\n9 5 4 5 6 1 8\n",
    # Degree 5 sends 1 to degree 7 or more.
    "edge.rule": "\n2 1 2 1\n1 5 5 2 -1\n2 7 0 1 -1\n",
    "triangle.rule": "\n3 1 2 2\n1 6 6 3 2 -1\n2 7 0 1 3 -1\n3 5 6 2 1 -1\n",
    "digon.rule": "\n3 1 2 1\n1 6 6 3 2 -1\n2 8 0 1 3 -1\n3 5 5 2 1 -1\n1\n1 3\n",
    "both.combined_rule": "\n3 1 2 3\n1 6 6 3 2 -1\n2 8 0 1 3 -1\n3 5 5 2 1 -1\n1\n1 3\n101\n",
    # The rule triangle.rule, split by the degree of its third vertex.
    "split.rule_auxiliary": (
        "\n3 1 2 2\n1 6 6 3 2 -1\n2 7 0 1 3 -1\n3 5 6 2 1 -1\n0\n"
        "\n2\n"
        "\n3 1 2 2\n1 6 6 3 2 -1\n2 7 0 1 3 -1\n3 5 5 2 1 -1\n0\n"
        "\n3 1 2 2\n1 6 6 3 2 -1\n2 7 0 1 3 -1\n3 6 6 2 1 -1\n0\n"
    ),
    # A centre of degree 7, with a digon to its first neighbour.
    "seven.cartwheel": (
        "\n7 1\n1 7 7 2 3 4 5 6 7\n2 6 6 3 1 7 -1\n3 5 5 4 1 2 -1\n4 9 0 5 1 3 -1\n"
        "5 7 7 6 1 4 -1\n6 5 5 7 1 5 -1\n7 8 8 2 1 6 -1\n1\n1 2\n"
    ),
    "triangle.island": "3\n3\n0\n0 3 5\n1 4 3\n2 5 4\n",
    "square.island": "4\n4\n0\n0 4 7\n1 5 4\n2 6 5\n3 7 6\n",
    "pentagon.island": "5\n5\n0\n0 5 9\n1 6 5\n2 7 6\n3 8 7\n4 9 8\n",
    # A square with one vertex of degree 2, whose dummy edge is 3.
    "dummy.island": "4\n3\n1\n0 4 7\n1 5 4\n2 6 5\n7 3 6\n",
    # The tetrahedron, which has no ring.
    "closed.island": "4\n\n0\n0 2 1\n0 3 5\n1 4 3\n2 5 4\n",
    # Two squares joined by two rungs, with a ring of 2 inside one and a ring of 2 outside the other.
    "annulus.island": "8\n2 2\n0\n12 4 7\n0 4 5\n13 6 5\n1 6 7\n12 11 8\n2 9 8\n13 9 10\n3 11 10\n",
}


def sample(name):
    """The object that a sample's text describes."""
    return parse(SAMPLES[name], name[name.index(".") :], name)


def sample_file(name, folder):
    path = folder / name
    path.write_text(SAMPLES[name])
    return path


DATASET = Dataset(
    rules=(sample("digon.rule"), sample("edge.rule"), sample("triangle.rule")),
    auxiliary_rules=(sample("split.rule_auxiliary"),),
    configurations=(sample("diamond.conf"), sample("digon.conf")),
)
"""Well formed, but no proof: the lemmas need not hold for it."""


def data_folder(folder):
    write_dataset(DATASET, folder)
    return folder
