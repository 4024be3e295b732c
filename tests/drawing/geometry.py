"""What the tests ask of a picture. It is measured on the SVG text, with none of the layout's own code."""

import re
from xml.etree import ElementTree

import numpy as np

from apexbatch.drawing.svg import UNIT

EDGES = {"edge", "digon", "faint", "deleted", "colour0", "colour1", "colour2"}


class Picture:
    """`lines` and `marks` hold points by style name, with y upwards, in units of one edge."""

    def __init__(self, svg):
        root = ElementTree.fromstring(svg)
        self.texts = [element.text for element in root.findall("{*}text")]
        self.lines, self.marks, self.solid = {}, {}, []
        for path in root.findall("{*}path[@class]"):
            pieces = [points(piece) for piece in re.findall(r"M([-\d ]+)", path.get("d"))]
            if path.get("fill"):
                self.marks[path.get("class")] = [piece[0] for piece in pieces]
                continue
            self.lines.setdefault(path.get("class"), []).extend(pieces)
            if path.get("class") in EDGES and not (
                path.get("stroke-dasharray") and "colour" in path.get("class")
            ):
                self.solid += pieces
        left, top, width, height = map(int, root.get("viewBox").split())
        for point in (point * UNIT for line in self.solid for point in line):
            assert left < point.real < left + width
            assert top < -point.imag < top + height

    def vertices(self):
        return [point for shape, places in self.marks.items() if shape != "halo" for point in places]

    def count(self, style):
        return len(self.lines.get(style, []))

    def assert_plane(self, room):
        """No edges cross, and each vertex is `room` away from other vertices and from edges not its own."""
        starts = np.array([a for line in self.solid for a in line[:-1]], complex)[:, None]
        ends = np.array([b for line in self.solid for b in line[1:]], complex)[:, None]
        assert len({frozenset(pair) for pair in zip(starts.flat, ends.flat, strict=True)}) == len(starts)

        def side(places):
            # The file's coordinates are whole numbers, so this is exact.
            to, along = np.round((places.T - starts) * UNIT), np.round((ends - starts) * UNIT)
            return np.sign(to.imag * along.real - to.real * along.imag)

        straddles = side(starts) * side(ends) < 0
        assert not (straddles & straddles.T).any(), "two edges cross"

        vertices = np.array(self.vertices())
        apart = np.abs(vertices[:, None] - vertices) + np.diag([np.inf] * len(vertices))
        assert apart.min() >= room, "two vertices overlap"
        share = ((vertices - starts) / (ends - starts)).real.clip(0, 1)
        distance = np.abs(starts + share * (ends - starts) - vertices)
        foreign = (vertices != starts) & (vertices != ends)
        assert distance[foreign].min(initial=np.inf) >= room, "an edge runs through a vertex"


def points(text):
    numbers = list(map(int, text.split()))
    return [complex(x, -y) / UNIT for x, y in zip(numbers[::2], numbers[1::2], strict=True)]
