import pytest

from tests.world_bank_server import world_bank  # noqa: F401


@pytest.fixture
def page(window):
    return window.pages.show_page("Reference data")


@pytest.fixture
def figure():
    """One figure of a page's study, or None."""

    def find(page, *key):
        figures = page.workspace.contents.reference.set_index(["series", "country", "year"])
        return figures.loc[key].to_dict() if key in figures.index else None

    return find
