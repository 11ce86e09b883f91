"""What a person does on the page, in a person's words."""

import math
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from tests.support.harness import settle

CALLBACKS = "**/_dash-update-component*"
UNREADABLE = Path(__file__).with_name("unreadable.js").read_text("utf-8")
EDIT, PAUSE = "edit.data", "edits-paused.data"


def is_due_to(cause, request):
    return "_dash-update" in request.url and request.post_data_json["changedPropIds"] == [cause]


class Visitor:
    def __init__(self, page, url):
        self.page, self.url, self.problems = page, url, []
        page.set_default_timeout(30_000)
        page.on("console", lambda line: line.type == "error" and self.problems.append(line.text))
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("request", self._check_host)

    def _check_host(self, request):
        if not request.url.startswith((self.url, "data:", "blob:")):
            self.problems.append(f"outside request: {request.url}")

    def open(self, query=""):
        self.page.goto(query if query.startswith("http") else f"{self.url}?{query or 'v=1'}")
        settle(self.page)
        return self

    def follow(self, link):
        """As the Back button opens a link, which is much quicker than loading the page."""
        script = "q => { history.pushState(0, '', `?${q}`); dispatchEvent(new Event('popstate')) }"
        self.page.evaluate(script, link)
        settle(self.page)

    def unreadable(self):
        """Texts on the page that are cut, or that lie over each other."""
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
        settle(self.page)
        script = """async () => (await import('./assets/js/messages.mjs'))
            .address(dash_component_api.getLayout('state').props.data)"""
        self.page.wait_for_function("url => location.href === url", arg=self.page.evaluate(script))
        return self.page.url

    def link(self):
        parts = urlsplit(self.address())
        return dict(parse_qsl(parts.query or parts.fragment))

    def error(self, name):
        """The line that says what is wrong with an input."""
        return self.page.locator(f"""[id='{{"error":"{name}"}}']""")

    def intercept(self, cause, handler, times=math.inf):
        """Handle the callbacks that are due to this input, such as ``edit.data``."""
        handled = []

        def sort(route):
            if is_due_to(cause, route.request) and len(handled) < times:
                handled.append(route)
                handler(route)
            else:
                route.fallback()

        self.page.route(CALLBACKS, sort)

    def stop_intercepting(self):
        self.page.unroute(CALLBACKS)

    def of_plot(self, plot, path):
        return self.page.locator(f"#{plot} .js-plotly-plot").evaluate(f"plot => plot.{path}")

    def traces(self, plot):
        data = self.of_plot(plot, "data")
        return {trace["name"]: trace for trace in data}

    def ranges(self, plot):
        return [self.of_plot(plot, f"layout.{axis}axis.range") for axis in "xy"]

    def pixel(self, plot, x, y):
        """Where a point of a plot is in the window."""
        self.page.locator(f"#{plot}").scroll_into_view_if_needed()
        box = self.page.locator(f"#{plot} .nsewdrag").bounding_box()
        (left, right), (low, high) = self.ranges(plot)
        across, up = (x - left) / (right - left), (y - low) / (high - low)
        return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]

    def hover_point(self, plot, trace, index):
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
        """Where a slider's thumb is in the window."""
        slider = self.slider(name)
        slider.scroll_into_view_if_needed()
        box, share = slider.bounding_box(), slider.evaluate("s => (s.value-s.min) / (s.max-s.min)")
        return box["x"] + 7.5 + share * (box["width"] - 15), box["y"] + box["height"] / 2

    def forgive(self, *words):
        """Drop the console errors that a test has caused on purpose."""
        self.problems[:] = [p for p in self.problems if not any(word in p for word in words)]

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=8)
        self.page.mouse.up()
        settle(self.page)

    def download(self, button):
        with self.page.expect_download() as started:
            self.button(button).click()
        return started.value.path()

    def export(self, plot, form):
        self.click(f"Export: {plot}")
        path = self.download(f"Save {form}")
        self.click("Close")
        return path

    def clipboard(self):
        expect(self.page.locator("#toast")).to_contain_text("copied")
        return self.page.evaluate("navigator.clipboard.readText()")
