"""A scene as SVG. Things of one style share a path, which keeps a gallery of hundreds small."""

import cmath
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from html import escape

from apexbatch.drawing.scene import Scene, Shape, Stroke
from apexbatch.drawing.styles import DIGON_GAP, FONTS, GLYPHS, OUTLINE_WIDTH, PAPER, PENS, TINT

UNIT = 200
"""Coordinates are whole numbers, with this many to an edge."""

MAX_PIXELS = 8000
"""Viewers refuse pictures that ask for much more."""

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def to_svg(scene: Scene, title: str = "", pixels: int = 64) -> str:
    """One `svg` element, which serves as a file or as part of a page. An edge is about `pixels` long."""
    low, high = scene.bounds()
    size = high - low
    scale = min(pixels, MAX_PIXELS / max(size.real, size.imag))
    left, top = _xy(complex(low.real, high.imag)).split()
    width, height = round(size.real * UNIT), round(size.imag * UNIT)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left} {top} {width} {height}" '
        f'width="{size.real * scale:.0f}" height="{size.imag * scale:.0f}" role="img" fill="none" '
        'stroke-linecap="round" stroke-linejoin="round">',
        f"<title>{as_text(title)}</title>" if title else "",
        f'<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="#{PAPER}"/>',
        f'<path fill="#{TINT}" d="{"Z".join(map(_path, scene.regions))}Z"/>' if scene.regions else "",
        *_lines(scene),
        *_marks(scene),
        *_labels(scene),
        "</svg>\n",
    ]
    return "\n".join(filter(None, parts))


def as_text(text: str) -> str:
    """Text that no XML or HTML parser will take for markup, or refuse."""
    return escape(_NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text))


def _lines(scene: Scene) -> Iterator[str]:
    paths: dict[tuple[Stroke, bool], list[str]] = defaultdict(list)
    for points, stroke, dashed in scene.lines:
        paths[stroke, dashed].append(_path(points))
    for stroke, dashed in sorted(paths, key=lambda style: (list(PENS).index(style[0]), style[1])):
        colour, width = PENS[stroke]
        path = "".join(paths[stroke, dashed])
        dashes = f' stroke-dasharray="{0.05 * UNIT:g} {(0.05 + width) * UNIT:g}"' if dashed else ""
        paint = f'stroke="#{colour}" stroke-width="{width * UNIT:g}"{dashes}'
        yield f'<path class="{stroke}" {paint} d="{path}"/>'
        if stroke == "digon":
            yield f'<path stroke="#{PAPER}" stroke-width="{DIGON_GAP * UNIT:g}" d="{path}"/>'


def _marks(scene: Scene) -> Iterator[str]:
    paths: dict[Shape, list[str]] = defaultdict(list)
    for at, shape in scene.marks:
        paths[shape].append(f"M{_xy(at)}{_outline(shape)}")
    for shape, glyph in GLYPHS.items():
        if shape in paths:
            paint = f'fill="#{glyph.fill}" stroke="#{glyph.outline}" stroke-width="{OUTLINE_WIDTH * UNIT:g}"'
            yield f'<path class="{shape}" {paint} d="{"".join(paths[shape])}"/>'


def _labels(scene: Scene) -> Iterator[str]:
    for at, text, font in scene.labels:
        colour, size = FONTS[font]
        # Not every viewer can centre text vertically, so the baseline is lowered by hand.
        x, y = _xy(at - 0.34j * size).split()
        yield (
            f'<text x="{x}" y="{y}" font-size="{size * UNIT:g}" font-family="sans-serif" '
            f'text-anchor="middle" fill="#{colour}">{as_text(text)}</text>'
        )


@cache
def _outline(shape: Shape) -> str:
    """Relative path commands that draw a shape round the current point."""
    glyph = GLYPHS[shape]
    if not glyph.corners:
        r = round(glyph.radius * UNIT)
        return f"m{-r} 0a{r} {r} 0 1 0 {2 * r} 0a{r} {r} 0 1 0 {-2 * r} 0z"
    turn = math.tau / glyph.corners
    corners = [cmath.rect(glyph.radius, math.radians(glyph.angle) + i * turn) for i in range(glyph.corners)]
    return "m" + " ".join(_xy(b - a) for a, b in zip([0, *corners], corners, strict=False)) + "z"


def _path(points: Sequence[complex]) -> str:
    return "M" + " ".join(map(_xy, points))


def _xy(point: complex) -> str:
    return f"{round(point.real * UNIT)} {round(-point.imag * UNIT)}"
