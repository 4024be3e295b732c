"""From a data file to a picture file."""

import re
from pathlib import Path

from apexbatch.drawing import draw, to_svg, to_tikz
from apexbatch.errors import InputError
from apexbatch.formats import read
from apexbatch.model.island import Island
from apexbatch.model.island_limits import check_size


def show(file: Path, output: Path, *, numbers: bool = False, deleted: str | None = None) -> str:
    """Write the picture. Returns what was found out about an island, to tell the user."""
    language = output.suffix.lower()
    if language not in (".svg", ".tex", ".tikz"):
        raise InputError("the name of the picture must end in .svg, or in .tex for TikZ", output)
    if not output.parent.is_dir():
        raise InputError("there is no such folder to write the picture in", output.parent)
    record = read(file)
    edges: tuple[int, ...] = ()
    note = ""
    if isinstance(record, Island):
        edges, note = (
            _reducing_edges(record) if deleted is None else (_named_edges(deleted, record, file), "")
        )
    elif deleted is not None:
        raise InputError("--deleted is only for .island files", file)
    scene = draw(record, numbers=numbers, deleted_edges=edges)
    try:
        output.write_text(
            to_svg(scene, file.name) if language == ".svg" else to_tikz(scene), encoding="utf-8"
        )
    except OSError as error:
        raise InputError(f"cannot write the picture: {error.strerror}", output) from None
    return note


def _named_edges(words: str, island: Island, file: Path) -> tuple[int, ...]:
    if words.strip().lower() == "none":
        return ()
    inner = {str(e): e for e in island.inner_edges}
    named = re.findall(r"[^\s,\[\]]+", words)
    for word in named:
        if word not in inner:
            choice = f"{min(inner.values())} to {max(inner.values())}" if inner else "none"
            raise InputError(
                f"--deleted names {word!r}, but the edges that can be deleted are {choice}", file
            )
    return tuple(inner[word] for word in named)


def _reducing_edges(island: Island) -> tuple[tuple[int, ...], str]:
    try:
        check_size(island)
    except InputError as error:
        return (), f"no deleted edges were sought: {error.cause}"
    from apexbatch.kernels.reducibility import certify

    certificate = certify(island)
    edges = certificate.deleted_edges
    notes = {
        "D": "semi-D-reducible, so no edge is deleted",
        "C": f"semi-C-reducible by deleting {', '.join(map(str, edges))}",
        "none": "not semi-reducible",
    }
    return edges, notes[certificate.verdict]
