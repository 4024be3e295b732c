import pytest

from apexbatch.coloring.graphs import data_folder, search_in


@pytest.fixture(scope="session")
def search():
    return search_in(data_folder("bundled"))
