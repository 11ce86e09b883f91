"""First load, key press to painted plots, and frames in a drag, against an empty Dash page."""

import sys
import time
from statistics import median

from playwright.sync_api import Browser, Locator, Page

from tests.support.harness import browsing, serving

from .timing import verdict

_EMPTY = (sys.executable, "-m", "benchmarks.empty_page", "{port}")
_PRESSES, _DELAY_MS = 20, 100
_MOST_TIMES, _LEAST_FRAMES = 2, 0.4

_THREE_PLOTS = "[...document.querySelectorAll('.js-plotly-plot')].filter(p => p.data?.length)"
_WATCH = f"""() => {{
  const plots = {_THREE_PLOTS};
  let waiting = new Set(), pressed;
  window.frames_ = 0;
  plots[1].on('plotly_afterplot', () => frames_++);
  addEventListener('keydown', (event) => {{
    pressed = event.timeStamp;
    waiting = new Set(plots);
    window.painted = new Promise(done => window.finish = done);
  }}, true);
  for (const plot of plots) plot.on('plotly_afterplot', () => {{
    if (waiting.delete(plot) && !waiting.size)
      requestAnimationFrame(() => setTimeout(() => finish(performance.now() - pressed)));
  }});
}}"""


def _open(browser: Browser, url: str) -> tuple[Page, float]:
    """A page with an empty browser cache, and the milliseconds until it had three plots."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(url, wait_until="commit")
    loaded = page.wait_for_function(f"() => {_THREE_PLOTS}.length >= 3 && performance.now()")
    _thumb(page).focus()
    page.wait_for_timeout(700)
    page.evaluate(_WATCH)
    return page, float(loaded.json_value())


def _thumb(page: Page) -> Locator:
    return page.get_by_role("slider", name="Nakagami shape m")


def _press(page: Page) -> float:
    """Each press reaches a new m, so it misses the cache."""
    page.keyboard.press("ArrowRight")
    milliseconds = float(page.evaluate("painted"))
    page.wait_for_timeout(700)
    return milliseconds


def _drag(page: Page, backwards: bool = False) -> int:
    _thumb(page).scroll_into_view_if_needed()
    box = _thumb(page).bounding_box()
    assert box
    # The dashboard's slider is the whole track, and the empty page's only the thumb.
    share = _thumb(page).evaluate("s => s.max ? (s.value - s.min) / (s.max - s.min) : 0.5")
    x, y = box["x"] + share * box["width"], box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.evaluate("frames_ = 0")
    start = time.perf_counter()
    while (elapsed := time.perf_counter() - start) < 1.5:
        page.mouse.move(x + (-110 if backwards else 110) * elapsed, y)
    frames = int(page.evaluate("frames_"))
    page.mouse.up()
    page.wait_for_timeout(1500)
    return frames


def _drag_with_delay(page: Page) -> int:
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", {"latency": _DELAY_MS, **unlimited})
    return _drag(page, backwards=True)


def run() -> None:
    with serving() as ours, serving(_EMPTY) as empty, browsing() as browser:
        loads: list[list[float]] = [[], []]
        for _ in range(3):
            for timings, server in zip(loads, (ours, empty), strict=True):
                page, milliseconds = _open(browser, server.url)
                timings.append(milliseconds)
                page.close()
        mine, floor = map(median, loads)
        print(f"First load: {mine:.0f} ms against {floor:.0f} ms, {mine / floor:.2f} times")
        for users in (7, 32, 128):
            pages = [_open(browser, url)[0] for url in (f"{ours.url}?v=1&n={users}", empty.url)]
            presses = [[_press(page) for page in pages] for _ in range(_PRESSES)]
            mine, floor = map(median, zip(*presses, strict=True))
            frames, most = map(_drag, pages)
            delayed = list(map(_drag_with_delay, pages))
            print(
                f"N = {users}: key to paint {mine:.0f} ms against {floor:.0f} ms, "
                f"{mine / floor:.2f} times "
                f"(goal {_MOST_TIMES}: {verdict(mine <= _MOST_TIMES * floor)}); "
                f"frames in a 1.5 s drag: {frames} against {most} "
                f"(goal 40 %: {verdict(frames >= _LEAST_FRAMES * most)}), "
                f"and with {_DELAY_MS} ms of delay {delayed[0]} against {delayed[1]}"
            )
            for page in pages:
                page.close()
