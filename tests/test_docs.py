import pkgutil
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_every_function_in_the_map_of_algorithms_exists():
    names, family = [], None
    for line in (ROOT / "docs/algorithms.md").read_text().splitlines():
        if heading := re.match(r"## .*`(kernels\.\w+)`", line):
            family = heading[1]
        for package, cell in zip(("reference", family), line.split("|")[2:], strict=False):
            for name in re.findall(r"`(.+?)`", cell):
                names.append(name if name.startswith("apexbatch.") else f"apexbatch.{package}.{name}")
    assert len(names) > 100
    assert all(pkgutil.resolve_name(name) for name in names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
