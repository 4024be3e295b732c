import re
import shutil
import subprocess

import pytest

from apexbatch.drawing import draw, to_tikz
from apexbatch.drawing.scene import Label, Scene
from apexbatch.drawing.show import show
from apexbatch.errors import InputError
from apexbatch.formats import dumps, parse
from apexbatch.model.island import Island
from tests.drawing.geometry import Picture
from tests.samples import SAMPLES, sample, sample_file


@pytest.mark.parametrize("name", SAMPLES)
def test_svg_and_tikz_show_the_same_vertices(name, tmp_path):
    file, deleted = sample_file(name, tmp_path), "none" if name.endswith(".island") else None
    show(file, tmp_path / "out.svg", deleted=deleted)
    show(file, tmp_path / "out.TEX", deleted=deleted)
    tikz = (tmp_path / "out.TEX").read_text()
    assert tikz.isascii()
    for shape, places in Picture((tmp_path / "out.svg").read_text()).marks.items():
        assert tikz.count(f"\\path[{shape}] ") == len(places)


@pytest.mark.parametrize(
    ("name", "verdict"),
    [("closed.island", "semi-D"), ("square.island", "semi-C"), ("pentagon.island", "not semi")],
)
def test_an_islands_deleted_edges_are_found(name, verdict, tmp_path):
    note = show(sample_file(name, tmp_path), tmp_path / "out.svg")
    assert note.startswith(verdict)
    marked = Picture((tmp_path / "out.svg").read_text()).count("deleted")
    assert marked == len(re.findall(r"\d+", note))
    assert (marked > 0) == (verdict == "semi-C")


def test_an_island_too_large_to_check_is_still_drawn(tmp_path):
    cycle = Island((30,), 0, tuple((i, 30 + i, 30 + (i - 1) % 30) for i in range(30)))
    (tmp_path / "big.island").write_text(dumps(cycle))
    assert show(tmp_path / "big.island", tmp_path / "out.svg").startswith("no deleted edges were sought")
    assert Picture((tmp_path / "out.svg").read_text()).count("edge") == 60


def test_named_edges_are_marked(tmp_path):
    show(sample_file("pentagon.island", tmp_path), tmp_path / "out.svg", deleted="[5, 7]")
    assert Picture((tmp_path / "out.svg").read_text()).count("deleted") == 2


@pytest.mark.parametrize(
    ("name", "output", "deleted", "cause"),
    [
        ("wheel.conf", "out.png", None, "must end in .svg"),
        ("wheel.conf", "wheel.conf", None, "must end in .svg"),
        ("wheel.conf", "missing/out.svg", None, "no such folder"),
        ("wheel.conf", "out.svg", "5", "only for .island"),
        ("pentagon.island", "out.svg", "0", "names '0', but the edges that can be deleted are 5 to 9"),
        ("pentagon.island", "out.svg", "five", "names 'five'"),
    ],
)
def test_a_bad_request_writes_nothing(name, output, deleted, cause, tmp_path):
    file = sample_file(name, tmp_path)
    with pytest.raises(InputError, match=cause):
        show(file, tmp_path / output, deleted=deleted)
    assert list(tmp_path.iterdir()) == [file]
    assert file.read_text() == SAMPLES[name]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex with TikZ")
def test_latex_accepts_the_tikz(tmp_path):
    if subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).returncode:
        pytest.skip("needs TikZ")
    scenes = [draw(sample(name), numbers=True, deleted_edges=[5]) for name in SAMPLES]
    scenes.append(draw(parse("2 1 2 9\n1 6 8 2 -1\n2 11 0 1 -1", ".rule")))
    scenes.append(Scene(labels=[Label(0, "#$%&_{}\\^~", "caption")]))
    body = "\n".join(map(to_tikz, scenes))
    (tmp_path / "all.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{tikz}}\\begin{{document}}\n{body}\\end{{document}}\n"
    )
    result = subprocess.run(
        ["pdflatex", "-halt-on-error", "all.tex"], cwd=tmp_path, capture_output=True, input=b""
    )
    assert result.returncode == 0, result.stdout.decode(errors="replace")[-1500:]
