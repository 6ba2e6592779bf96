"""A page may be a guest in a small part of someone's window, so its style must not ask for the window's size."""

import re

import pytest

from explorer import pages
from explorer.assets import page_style


@pytest.mark.parametrize("name", pages.FOLDERS)
def test_a_page_is_laid_out_by_its_own_size(name):
    style = page_style(name)
    # The one place that takes the height from the window, and the plain page of an error, which is never a guest.
    style = re.sub(r"--screen: 100vh;|\.message \{[^}]*\}", "", style)
    assert re.findall(r"\d[sdl]?v(?:w|h|min|max)\b|@media[^{]*(?:width|height)", style) == []
