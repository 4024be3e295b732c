"""A scene as one TikZ picture, to `\\input` into a paper. It needs no TikZ library."""

import cmath
import math
import re
from collections.abc import Iterator, Sequence

from apexbatch.drawing.scene import Scene
from apexbatch.drawing.styles import DIGON_GAP, FONTS, GLYPHS, OUTLINE_WIDTH, PENS, TINT

POINTS = 72.27 / 2.54
"""The typographic points in the centimetre that an edge measures."""

_SPELLINGS = {
    "\N{MINUS SIGN}": "$-$",
    "\N{EN DASH}": "--",
    "+": "$+$",
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    **{character: "\\" + character for character in "#$%&_{}"},
}


def to_tikz(scene: Scene) -> str:
    styles = ",\n".join(f"  {style}" for style in _styles(scene))
    body = "".join(f"  {command};\n" for command in _commands(scene))
    return f"% Needs \\usepackage{{tikz}}.\n\\begin{{tikzpicture}}[\n{styles}]\n{body}\\end{{tikzpicture}}\n"


def _styles(scene: Scene) -> Iterator[str]:
    yield "line cap=round, line join=round"
    yield f"region/.style={{fill={_colour(TINT)}}}"
    for stroke in dict.fromkeys(line.stroke for line in scene.lines):
        colour, width = PENS[stroke]
        pen = f"line width={_length(width)}"
        if stroke == "digon":
            pen = (
                f"line width={_length((width - DIGON_GAP) / 2)}, double, double distance={_length(DIGON_GAP)}"
            )
        yield f"{stroke} line/.style={{draw={_colour(colour)}, {pen}}}"
    for shape in dict.fromkeys(mark.shape for mark in scene.marks):
        paint = f"fill={_colour(GLYPHS[shape].fill)}, draw={_colour(GLYPHS[shape].outline)}"
        yield f"{shape}/.style={{{paint}, line width={_length(OUTLINE_WIDTH)}}}"
    for font in dict.fromkeys(label.font for label in scene.labels):
        # Scaling a 10 pt font works with every typeface, whereas not all of them come in tiny sizes.
        colour, size = FONTS[font]
        sizing = f"font=\\normalsize, scale={size * POINTS / 10:.2f}"
        yield f"{font} text/.style={{text={_colour(colour)}, {sizing}}}"


def _commands(scene: Scene) -> Iterator[str]:
    for region in scene.regions:
        yield f"\\path[region] {_path(region)} -- cycle"
    for points, stroke, dashed in sorted(scene.lines, key=lambda line: list(PENS).index(line.stroke)):
        yield f"\\path[{stroke} line{', dash pattern=on 1.4pt off 2.4pt' * dashed}] {_path(points)}"
    for at, shape in scene.marks:
        radius, _, _, corners, angle = GLYPHS[shape]
        outline = [at + cmath.rect(radius, math.radians(angle + 360 * i / corners)) for i in range(corners)]
        path = f"{_path(outline)} -- cycle" if corners else f"{_path([at])} circle[radius={radius}]"
        yield f"\\path[{shape}] {path}"
    for at, text, font in scene.labels:
        spelt = re.sub(".", lambda match: _SPELLINGS.get(match[0], match[0]), text)
        yield f"\\node[{font} text] at {_path([at])} {{{spelt}}}"


def _path(points: Sequence[complex]) -> str:
    return " -- ".join(f"({point.real:z.3f},{point.imag:z.3f})" for point in points)


def _length(width: float) -> str:
    return f"{width * POINTS:.2f}pt"


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code)
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"
