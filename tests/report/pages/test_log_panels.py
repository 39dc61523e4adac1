import numpy as np
import pytest

from mudrock.report.figures.charts import MODEL, Downhole, Logs, Track
from mudrock.report.pages.page import Page

MARKUP = "</script><script>document.title='ran'</script><!--"


def test_a_browser_zooms_pans_and_reads_the_logs(browser_page, tmp_path):
    depth = np.arange(1000, 2000.1, 0.25)
    hole = Downhole(depth)
    line = hole.line(np.where(depth < 1900, depth / 500, np.nan), MODEL, MARKUP)
    first = Track("vp", [hole.band(depth / 500 - 1, depth / 500 + 1), line])
    second = Track("resistivity", [hole.line(10 ** (depth / 1000), MODEL)], log=True)
    page = Page("Logs")
    page.logs(
        Logs("depth", [first, second, *hole.flags({"washout": depth > 1200})]),
        "Synthetic.",
        [(MARKUP, 900, 1200), ("Lower", 1200, np.inf)],
    )
    page.write(tmp_path / "logs.html")
    requests = []
    browser_page.on("request", lambda request: requests.append(request.url.partition(":")[0]))
    browser_page.goto((tmp_path / "logs.html").as_uri())
    panel, top = browser_page.locator("figure.live[data-view]"), browser_page.locator("canvas").last

    def view_after(action):
        before = panel.get_attribute("data-view")
        action()
        browser_page.locator(f'figure.live:not([data-view="{before}"])').wait_for()
        return [float(end) for end in panel.get_attribute("data-view").split()]

    start, end = view_after(lambda: top.press("+"))
    assert (start, end) == pytest.approx((1150, 1850))
    assert view_after(lambda: top.press("ArrowDown"))[0] > start
    top.hover()
    place, *read = top.get_attribute("aria-label").split("; ")
    at = float(place.removesuffix(" Lower"))
    low, high = map(float, read[0].removeprefix("vp: ").split(" to "))
    line, resistivity = float(read[1].removeprefix("vp: ").removesuffix(MARKUP)), float(read[2].split()[-1])
    assert (low + 1, high - 1, line, resistivity) == pytest.approx((*[at / 500] * 3, 10 ** (at / 1000)), rel=1e-3)
    assert read[3] == "flags: washout"
    zoomed = view_after(lambda: browser_page.mouse.wheel(0, -100))
    assert zoomed[0] < at < zoomed[1] < zoomed[0] + 600
    assert view_after(top.dblclick) == [1000, 2000]
    assert (browser_page.title(), set(requests) - {"data", "blob"}) == ("Logs", {"file"})


def test_a_page_of_long_noisy_logs_stays_small():
    depth, random = np.arange(30_000) * 0.1524, np.random.default_rng(0)
    hole, page = Downhole(depth), Page("Logs")
    tracks = [Track("", [hole.line(random.normal(size=depth.size), MODEL) for _ in range(5)]) for _ in range(10)]
    page.logs(Logs("depth", tracks), "Synthetic.")
    assert len(page.html()) < 3.5e6
