"""Uploads, downloads and zooms, in Chromium and in Firefox."""

import asyncio
import json
import shutil
import subprocess
import time

import pytest
from tornado.websocket import websocket_connect

import mudrock as mr

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
PATIENCE = 120  # seconds
CURVE = "Bokeh.documents[0].get_model_by_name('points').data.model0[0]"


def model(name):
    return f"Bokeh.documents[0].get_model_by_name('{name}')"


def middle(name):
    """A script for the middle of a widget or a plot, on the screen."""
    box = f"Bokeh.index.get_one({model(name)}).el.getBoundingClientRect()"
    return f"(box => [box.x + box.width / 2, box.y + box.height / 2].map(Math.round))({box})"


def holds(name, axis, *values):
    """A script that tells whether an axis of a plot takes in these values."""
    span = f"{model(name)}.{axis}_range"
    return f"({span}.min <= {min(values)} && {span}.max >= {max(values)})"


@pytest.fixture
def deeper(files):
    """The same well, 1,000 m further down."""
    well = mr.read_table(files[1])
    well["DEPT"] += 1000
    mr.write_table(well, path := files[1].with_name("deeper.las"))
    return path


def test_in_chromium_open_slide_fit_zoom_and_download(browser_page, address, files, deeper, cli, tmp_path):
    page, requested = browser_page, []
    page.set_default_timeout(1000 * PATIENCE)
    page.on("request", lambda request: requested.append(request.url))
    page.goto(address)
    picker = page.locator("input[type=file]")
    picker.set_input_files(files[1])
    page.get_by_text("60 of 60 rows are ok").wait_for()
    assert page.evaluate(CURVE) == pytest.approx(5 - 4 * 0.2)

    page.locator(".bk-Slider", has_text="slope").get_by_role("slider").press("End")
    page.wait_for_function(f"Math.abs({CURVE} - (5 - 9 * 0.2)) < 1e-5")
    page.get_by_role("button", name="Fit").click()
    page.get_by_text("The last fit").wait_for()
    assert page.evaluate(CURVE) == pytest.approx(5 - 6 * 0.2, abs=0.01)

    for plot, axis, values in (("log 0", "y", (2000, 2029)), ("crossplot", "x", (5.5, 11.4))):
        page.wait_for_function(holds(plot, axis, *values))
        page.mouse.move(*page.evaluate(middle(plot)))
        page.mouse.wheel(0, -400)
        page.wait_for_function(f"!{holds(plot, axis, *values)}")

    page.locator("select", has_text="Vs against Vp").select_option("Vs against Vp")
    page.wait_for_function(holds("crossplot", "x", 3.3, 4.5))

    (tmp_path / "nothing.csv").touch()
    picker.set_input_files(tmp_path / "nothing.csv")
    page.get_by_text("nothing.csv was not opened, and well.las is still shown").wait_for()
    assert page.locator("select", has_text="Vs against Vp").is_visible()
    assert not page.evaluate(holds("log 0", "y", 2000, 2029))  # Even the zoom is kept.

    picker.set_input_files(deeper)
    page.wait_for_function(holds("log 0", "y", 3000, 3029))
    assert page.title() == "line.toml on deeper.las, with the fit from well.las"
    with page.expect_download() as download:
        page.get_by_role("button", name="Download recipe").click()
    download.value.save_as(recipe := tmp_path / download.value.suggested_filename)
    assert cli("run", recipe, deeper, "-o", tmp_path / "out.csv")[0] == 0
    assert mr.read_table(tmp_path / "out.csv")["vp_model"][0] == pytest.approx(page.evaluate(CURVE))
    assert [url for url in requested if not url.startswith((address, "data:", "blob:"))] == []


class Firefox:
    """The few commands of WebDriver BiDi that the test needs. Playwright drives only its own build of Firefox."""

    def __init__(self, address, runner):
        async def connect():
            return await websocket_connect(f"{address}/session")

        self._runner, self.socket = runner, runner.run(connect())
        self.send("session.new", capabilities={})
        self.tab = {"context": self.send("browsingContext.create", type="tab")["context"]}

    def send(self, method, **parameters):
        async def exchange():
            await self.socket.write_message(json.dumps({"id": 1, "method": method, "params": parameters}))
            return json.loads(await asyncio.wait_for(self.socket.read_message(), PATIENCE))

        answer = self._runner.run(exchange())
        assert answer["type"] == "success", answer
        return answer["result"]

    def evaluate(self, script):
        """Its result, or nothing if it throws, as it does while the page is loading."""
        return self.send("script.evaluate", expression=script, target=self.tab, awaitPromise=False).get("result", {})

    def wait_for(self, script):
        until(lambda: self.evaluate(script).get("value") is True, script)

    def open(self, path):
        picker = "[...Bokeh.index.all_views()].find(view => view.model.type == 'FileInput').input_el"
        self.send("input.setFiles", element=self.evaluate(picker), files=[str(path)], **self.tab)

    def act(self, device, name, kind, *more, **details):
        """Use the pointer or the wheel in the middle of a widget or a plot."""
        x, y = (each["value"] for each in self.evaluate(middle(name))["value"])
        actions = [{"type": kind, "x": x, "y": y, **details}, *({"type": each, "button": 0} for each in more)]
        self.send("input.performActions", actions=[{"type": device, "id": device, "actions": actions}], **self.tab)


def until(condition, what):
    end = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < end, f"This never came true: {what}"
        time.sleep(0.1)


@pytest.fixture
def firefox(tmp_path):
    """It saves downloads in `tmp_path`, and looks up no host."""
    if FIREFOX is None:
        pytest.skip("no Firefox is on the PATH")
    settings = {"browser.download.folderList": 2, "browser.download.dir": str(tmp_path)}
    settings |= {"browser.download.alwaysOpenPanel": False, "network.dns.disabled": True, "network.proxy.type": 0}
    (profile := tmp_path / "profile").mkdir()
    (profile / "user.js").write_text("".join(f"user_pref({json.dumps(each)[1:-1]});\n" for each in settings.items()))
    command = [FIREFOX, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process, asyncio.Runner() as runner:
        try:
            address = next(line for line in process.stderr if "BiDi listening on" in line).split()[-1]
            yield (browser := Firefox(address, runner))
            browser.socket.close()
        finally:
            process.terminate()


def test_in_firefox_upload_zoom_and_download(firefox, address, files, deeper, tmp_path):
    firefox.send("browsingContext.navigate", url=address, wait="complete", **firefox.tab)
    firefox.wait_for("Bokeh.documents[0].is_idle")
    firefox.open(files[1])
    firefox.wait_for(holds("log 0", "y", 2000, 2029))
    firefox.act("wheel", "log 0", "scroll", deltaX=0, deltaY=-400)
    firefox.wait_for(f"!{holds('log 0', 'y', 2000, 2029)}")
    firefox.open(deeper)
    firefox.wait_for(holds("log 0", "y", 3000, 3029))
    firefox.act("pointer", "recipe", "pointerMove", "pointerDown", "pointerUp")
    saved = tmp_path / "line-explored.toml"
    until(lambda: saved.exists() and saved.stat().st_size, "the recipe is saved")
    assert saved.read_text() == files[0].read_text()
