"""What a person does on the page, in a person's words."""

import json
import math
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from tests.support.harness import settle

CALLBACKS = "**/_dash-update-component*"
UNREADABLE = Path(__file__).with_name("unreadable.js").read_text("utf-8")
#: How long a test waits for anything on the page before it fails.
PATIENCE_MS = 30_000
#: A load may be the server's first, and then waits for its workers to start at a low priority.
_LOAD_PATIENCE_MS = 90_000

# The inputs of Dash's callbacks that stand for an edit, a pause in the edits, and a slider's use.
EDIT = "edit.data"
PAUSE = "edits-paused.data"
TAKEN = "slider-taken.data"

#: The width of a slider's thumb, whose middle stops half of that from each end of the track.
_THUMB_PX = 15

_SNAPSHOT = """() => {
  const seen = (selector) => [...document.querySelectorAll(selector)]
    .filter((e) => e.checkVisibility() && !e.closest('#undo, #redo, .error, .menu'));
  const plot = ({data, layout}) => [data.map((t) => [t.name, t.x, t.y]), layout.plot_bgcolor,
    layout.shapes?.map((s) => [s.x0, s.x1, s.y0, s.y1])];
  return {
    inputs: Object.fromEntries(seen('#page input').map((i) => [i.id,
      [i.value, i.max, i.ariaValueText, i.labels[0]?.dataset.stops]])),
    density: document.querySelector('#density').style.clipPath,
    buttons: seen('#page button').map((b) => [b.textContent, b.ariaPressed]),
    texts: seen('#page :is(p, h2, td, .stat, .box)').map((e) => e.textContent),
    plots: Object.fromEntries(seen('.js-plotly-plot').map((p) => [p.closest('.plot').id, plot(p)])),
  };
}"""


def is_due_to(cause, request):
    """Return whether a request is for a callback that this input alone has set off."""
    return "_dash-update" in request.url and request.post_data_json["changedPropIds"] == [cause]


class Visitor:
    """One person with one tab. Console errors and outside requests gather in ``problems``."""

    def __init__(self, page, url):
        self.page = page
        self.url = url
        self.problems = []
        self._listeners = []
        page.set_default_timeout(PATIENCE_MS)
        self.listen("console", self._check_console)
        self.listen("pageerror", lambda error: self.problems.append(str(error)))
        self.listen("request", self._check_host)

    def listen(self, event, listener):
        """Listen to the page as `page.on` does, but only for this visit."""
        self.page.on(event, listener)
        self._listeners.append((event, listener))

    def stop_listening(self):
        while self._listeners:
            self.page.remove_listener(*self._listeners.pop())

    def _check_console(self, message):
        if message.type == "error":
            self.problems.append(message.text)

    def _check_host(self, request):
        if not request.url.startswith((self.url, "data:", "blob:")):
            self.problems.append(f"outside request: {request.url}")

    def _address_of(self, query):
        return query if query.startswith("http") else f"{self.url}?{query or 'v=1'}"

    def open(self, query=""):
        """Load the page, on a link or on a whole address."""
        self.page.goto(self._address_of(query))
        settle(self.page, _LOAD_PATIENCE_MS)
        return self

    def restart(self, query=""):
        """Start afresh as `open` does, in a tab whose dashboard has been stopped."""
        self.page.evaluate("address => restartDashboard(address)", self._address_of(query))
        settle(self.page)
        return self

    def follow(self, link):
        """Open a link as the Back button does, which is much quicker than loading the page."""
        script = "q => { history.pushState(0, '', `?${q}`); dispatchEvent(new Event('popstate')) }"
        self.page.evaluate(script, link)
        settle(self.page)

    def unreadable(self):
        """Return the texts on the page that are cut, or that lie over each other."""
        return self.page.evaluate(UNREADABLE)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def click(self, name):
        self.button(name).click()
        settle(self.page)

    def unfold(self, section):
        self.page.locator("summary", has_text=section).click()

    def slider(self, name):
        return self.page.get_by_role("slider", name=name)

    def press(self, slider, key):
        self.slider(slider).press(key)
        settle(self.page)

    def box(self, name):
        return self.page.get_by_role("textbox", name=name)

    def type(self, name, text):
        self.box(name).fill(text)
        self.box(name).press("Enter")
        settle(self.page)

    def text(self, selector):
        return self.page.locator(selector).inner_text()

    def address(self):
        """Return the page's address, once that has caught up with the state."""
        settle(self.page)
        script = """async () => (await import('./assets/js/messages.mjs'))
            .address(dash_component_api.getLayout('state').props.data)"""
        self.page.wait_for_function("url => location.href === url", arg=self.page.evaluate(script))
        return self.page.url

    def link(self):
        """Return the keys and values in the page's address."""
        parts = urlsplit(self.address())
        return dict(parse_qsl(parts.query or parts.fragment))

    def error(self, name):
        """Return the line that says what is wrong with an input."""
        return self.page.locator(f"""[id='{{"error":"{name}"}}']""")

    def intercept(self, cause, handler, times=math.inf):
        """Handle the first ``times`` callbacks that are due to an input, such as `EDIT`."""
        handled = []

        def dispatch(route):
            if is_due_to(cause, route.request) and len(handled) < times:
                handled.append(route)
                handler(route)
            else:
                route.fallback()

        self.page.route(CALLBACKS, dispatch)

    def stop_intercepting(self):
        self.page.unroute(CALLBACKS)

    def of_plot(self, plot, path):
        """Return a part of Plotly's element, such as ``layout.font.size``."""
        # Playwright's own way of handing over a value is slow for many points.
        script = f"plot => JSON.stringify(plot.{path} ?? null)"
        return json.loads(self.page.locator(f"#{plot} .js-plotly-plot").evaluate(script))

    def traces(self, plot):
        """Return a plot's traces by their names."""
        data = self.of_plot(plot, "data")
        return {trace["name"]: trace for trace in data}

    def ranges(self, plot):
        """Return the ends of a plot's x-axis, and those of its y-axis."""
        return [self.of_plot(plot, f"layout.{axis}axis.range") for axis in "xy"]

    def pixel(self, plot, x, y):
        """Return where a point of a plot is in the window."""
        self.page.locator(f"#{plot}").scroll_into_view_if_needed()
        box = self.page.locator(f"#{plot} .nsewdrag").first.bounding_box()
        (left, right), (low, high) = self.ranges(plot)
        across = (x - left) / (right - left)
        up = (y - low) / (high - low)
        return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]

    def hover_point(self, plot, trace, index):
        """Move the pointer to a point of a trace, and return the text that appears."""
        points = self.traces(plot)[trace]
        self.page.mouse.move(*self.pixel(plot, points["x"][index], points["y"][index]))
        self.page.wait_for_selector(f"#{plot} .hovertext")
        return self.page.locator(f"#{plot} .hovertext").text_content()

    def click_point(self, plot, trace, index):
        self.hover_point(plot, trace, index)
        self.page.mouse.down()
        self.page.mouse.up()
        settle(self.page)

    def thumb(self, name):
        """Return where a slider's thumb is in the window."""
        slider = self.slider(name)
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        share = slider.evaluate("s => (s.value - s.min) / (s.max - s.min)")
        x = box["x"] + _THUMB_PX / 2 + share * (box["width"] - _THUMB_PX)
        return x, box["y"] + box["height"] / 2

    def spoken(self, name):
        """Return the value that a screen reader hears for a slider."""
        return self.slider(name).get_attribute("aria-valuetext")

    def stops(self, name):
        return self.slider(name).evaluate("s => s.labels[0].dataset.stops").split()

    def take(self, name):
        """Press the pointer on a slider's thumb, and wait until its previews have come."""
        self.page.mouse.move(*self.thumb(name))
        self.page.evaluate("dash_clientside.set_props('previews', {data: {}})")
        self.page.mouse.down()
        self.page.wait_for_function(
            "() => dash_component_api.getLayout('previews').props.data.json"
        )
        self.page.evaluate("new Promise(requestAnimationFrame)")

    def move_to(self, name, stop):
        """Move the pointer over one of a slider's stops."""
        stops = self.stops(name)
        box = self.slider(name).bounding_box()
        share = stops.index(stop) / (len(stops) - 1)
        x = box["x"] + _THUMB_PX / 2 + share * (box["width"] - _THUMB_PX)
        self.page.mouse.move(x, box["y"] + box["height"] / 2)

    def let_go(self):
        self.page.mouse.up()
        settle(self.page)

    def snapshot(self):
        """Return all that the page shows of its state, with the side panel unfolded."""
        self.page.evaluate(
            "document.querySelectorAll('aside :not([open]) > summary').forEach(s => s.click())"
        )
        settle(self.page)
        return self.page.evaluate(_SNAPSHOT)

    def forgive(self, *words):
        """Drop the console errors that a test has caused on purpose."""
        self.problems[:] = [
            problem for problem in self.problems if not any(word in problem for word in words)
        ]

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=8)
        self.page.mouse.up()
        settle(self.page)

    def upload(self, path):
        self.click("Import")
        self.page.get_by_label("Choose files").set_input_files(path)

    def paste(self, text):
        self.click("Import")
        self.page.get_by_label("Or paste").fill(text)

    def download(self, button):
        """Click a button, and return the path of the file that it saves."""
        with self.page.expect_download() as started:
            self.button(button).click()
        return started.value.path()

    def export(self, plot, form):
        """Save a plot through its Export dialog, and return the file's path."""
        self.click(f"Export: {plot}")
        path = self.download(f"Save {form}")
        self.click("Close")
        return path

    def clipboard(self):
        """Return the clipboard's text, once the page has said that it copied something."""
        expect(self.page.locator("#toast")).to_contain_text("copied")
        return self.page.evaluate("navigator.clipboard.readText()")
