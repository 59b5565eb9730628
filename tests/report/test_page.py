"""The page in headless Chromium. Every request is answered here, so none leaves the machine."""

import io
import shutil

import numpy as np
import pytest
from matplotlib.image import imread, imsave
from playwright.sync_api import expect, sync_playwright

import msvrp
from msvrp.report.page import routes_page
from tests.io.stops import STOPS_CSV
from tests.support import random_instance

MARKUP = "</script><script>document.title='ran'</script><img src=x onerror=alert(1)><!-- $title"


@pytest.fixture(scope="module")
def browser():
    program = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if program is None:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def show(browser, folder):
    """Opens a result's page, which must raise no error."""
    page, faults, tile = browser.new_page(offline=True), [], io.BytesIO()
    imsave(tile, np.tile([0.0, 1.0, 0.0], (256, 256, 1)), format="png")
    page.requested = []

    def answer(route):
        page.requested.append(route.request.url)
        route.fulfill(body=tile.getvalue(), content_type="image/png")

    page.route("http*://**/*", answer)
    page.on("pageerror", faults.append)
    page.on("console", lambda message: faults.append(message.text))

    def call(instance):
        result = msvrp.solve(instance, iterations=100)
        (folder / "a.html").write_text(routes_page(result), encoding="utf-8")
        page.goto((folder / "a.html").as_uri())
        return page, result

    yield call
    page.close()
    assert faults == []


@pytest.fixture
def sample(folder):
    (folder / "s.csv").write_text(STOPS_CSV, encoding="utf-8")
    return msvrp.read("s.csv", capacity=2000, speed=50)


def picture(page):
    page.evaluate("new Promise(requestAnimationFrame)")
    return imread(io.BytesIO(page.locator("#map").screenshot()))[60:, :, :3]


def coloured_pixels(page):
    return np.count_nonzero(np.ptp(picture(page), axis=2) > 0.1)


def place_of(page, point):
    return page.evaluate(f"[map.screenX({point}), map.screenY({point})]")


def test_the_table_the_curve_and_the_map_work_offline(show, sample):
    page, result = show(sample)
    rows = [row.split("\t")[1:] for row in page.locator("#routes tbody tr").all_inner_texts()]
    assert {(row[2], row[3]) for row in rows} == {("1,950.5", "98%"), ("1,999.5", "100%")}
    assert sum(float(row[4]) for row in rows) == pytest.approx(result.cost, abs=0.011)
    expect(page.locator("#curve")).to_contain_text(f"{result.cost:.2f}")
    assert coloured_pixels(page) > 300
    assert page.requested == []


def test_hover_toggle_zoom_and_drag(show, sample):
    page, result = show(sample)
    first = sample.ids[result.routes[0][0]]
    page.mouse.move(*place_of(page, 1))
    expect(page.locator("#tip")).to_contain_text(f"Route 1, stop 1\nid: {first}")

    page.get_by_label("Show route 1").uncheck()
    page.mouse.move(*place_of(page, 1))
    expect(page.locator("#tip")).to_be_hidden()
    page.get_by_label("Show all routes").uncheck()
    assert coloured_pixels(page) == 0
    page.get_by_label("Show all routes").check()

    depot, stop = np.array([place_of(page, 0), place_of(page, 1)])
    page.get_by_label("Zoom in").click()
    assert np.subtract(place_of(page, 1), place_of(page, 0)) == pytest.approx(1.6 * (stop - depot))
    page.get_by_text("Fit", exact=True).click()
    page.mouse.move(300, 500)
    page.mouse.down()
    page.mouse.move(340, 470)
    page.mouse.up()
    assert place_of(page, 0) == pytest.approx(np.add(depot, [40, -30]))
    page.mouse.wheel(0, -400)
    page.wait_for_function("() => map.scale > 2 * map.wholeScale")

    page.locator("#routes tbody tr").first.click()
    expect(page.locator("#stops tbody tr").first).to_contain_text(first)


def test_tiles_are_loaded_only_when_asked_for(show, sample):
    page, _ = show(sample)
    page.get_by_label("Street map").check()
    page.wait_for_function("() => map.tiles.size && [...map.tiles.values()].every(t => t.complete)")
    assert "https://tile.openstreetmap.org/10/524/343.png" in page.requested
    red, green, _ = np.median(picture(page), axis=(0, 1))
    assert green > red + 0.5
    expect(page.locator("#credit")).to_be_visible()


def test_a_users_text_stays_text(show):
    extras = {MARKUP: ["", MARKUP]}
    page, _ = show(
        msvrp.Instance([0, 1], 1, [(0, 0), (1, 1)], ids=["d", MARKUP], name=MARKUP, extras=extras)
    )
    page.mouse.click(*place_of(page, 1))
    assert page.title() == page.locator("h1").inner_text() == MARKUP
    assert page.locator("#stops").inner_text().count(MARKUP) == 3
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


@pytest.mark.parametrize(
    "instance",
    [
        msvrp.Instance([0], 1, [(0, 0)]),
        random_instance(9, kind="asymmetric"),
        random_instance(10_000, capacity=100),
    ],
    ids=["no stops", "no coordinates", "10,000 stops"],
)
def test_every_route_is_listed(show, instance):
    page, result = show(instance)
    expect(page.locator("#routes tbody tr")).to_have_count(len(result.routes))
    assert page.locator("#map").is_visible() == (instance.coords is not None)
