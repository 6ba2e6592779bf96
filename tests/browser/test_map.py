"""The board in real Chromium."""

OVERFLOWING = "nodes => nodes.filter(n => n.scrollWidth > n.clientWidth || n.scrollHeight > n.clientHeight)"


def test_the_whole_map_fits_a_laptop_and_no_title_is_cut(visit):
    page = visit("map?dist=normal").page
    page.set_viewport_size({"width": 1366, "height": 768})
    box = page.locator(".atlas .legend").bounding_box()
    assert box["y"] + box["height"] <= 768
    assert page.locator(".node").evaluate_all(OVERFLOWING + ".map(n => n.textContent)") == []
