"""First load, key press to painted plots, and frames in a drag, against an empty Dash page."""

import itertools
import sys
import time
from statistics import median

from playwright.sync_api import Browser, Locator, Page

from tests.support.harness import browsing, serving, settle

from .timing import verdict

_EMPTY_PAGE = (sys.executable, "-m", "benchmarks.empty_page", "{port}")

_LOADS = 3
_PRESSES = 20
#: After a load or a key press, so that what follows it is not in the next timing.
_REST_MS = 1000
_DRAGS = 5
_DRAG_S = 1.5
_DRAG_PIXELS_PER_S = 110
_NETWORK_DELAY_MS = 100

# The goals by N, as ratios to the empty page: of key to paint, and of a drag's frames.
_MOST_TIME_RATIO = {7: 1.3, 32: 1.3, 128: 2}
_LEAST_FRAME_RATIO = {7: 0.75, 32: 0.75, 128: 0.45}
#: Of its own frames, a drag is to keep this share with a delay.
_LEAST_DELAYED_RATIO = 0.8

_FOLLOW = "q => { history.pushState(0, '', `?${q}`); dispatchEvent(new Event('popstate')) }"
#: Transmit powers that no earlier scenario had, so that the server has cached nothing for them.
_NEW_POWERS = (1 + count / 1000 for count in itertools.count(1))

_FILLED_PLOTS = "[...document.querySelectorAll('.js-plotly-plot')].filter(p => p.data?.length)"
# It counts the redraws of one plot in `frameCount`. After each key press, `painted` resolves to
# the milliseconds until the frame after the last plot is drawn.
_WATCH = f"""() => {{
  const plots = {_FILLED_PLOTS};
  let waiting = new Set();
  let pressedAt;
  window.frameCount = 0;
  plots[1].on('plotly_afterplot', () => frameCount++);
  addEventListener('keydown', (event) => {{
    pressedAt = event.timeStamp;
    waiting = new Set(plots);
    window.painted = new Promise(resolve => window.finish = resolve);
  }}, true);
  for (const plot of plots) plot.on('plotly_afterplot', () => {{
    if (waiting.delete(plot) && !waiting.size)
      requestAnimationFrame(() => setTimeout(() => finish(performance.now() - pressedAt)));
  }});
}}"""


def _open(browser: Browser, url: str) -> tuple[Page, float]:
    """Open a page with an empty browser cache. Also return the ms until it had three plots."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(url, wait_until="commit")
    loaded = page.wait_for_function(f"() => {_FILLED_PLOTS}.length >= 3 && performance.now()")
    _slider(page).focus()
    page.wait_for_timeout(_REST_MS)
    page.evaluate(_WATCH)
    return page, float(loaded.json_value())


def _slider(page: Page) -> Locator:
    return page.get_by_role("slider", name="Nakagami shape m")


def _start_afresh(dashboard: Page, users: int) -> None:
    """Open a new scenario, with m near the left end of its slider."""
    dashboard.evaluate(_FOLLOW, f"v=1&n={users}&m=0.7&p={next(_NEW_POWERS)}")
    settle(dashboard)


def _first_load_ms(browser: Browser, url: str) -> float:
    page, milliseconds = _open(browser, url)
    page.close()
    return milliseconds


def _key_to_paint_ms(page: Page) -> float:
    """Move the slider up by one stop, and return the time until that is painted."""
    page.keyboard.press("ArrowRight")
    milliseconds = float(page.evaluate("painted"))
    page.wait_for_timeout(_REST_MS)
    return milliseconds


def _frames_in_a_drag(page: Page, pixels_per_s: float = _DRAG_PIXELS_PER_S) -> int:
    slider = _slider(page)
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    assert box
    # The dashboard's slider is the whole track, and the empty page's only the thumb.
    share = slider.evaluate("s => s.max ? (s.value - s.min) / (s.max - s.min) : 0.5")
    x = box["x"] + share * box["width"]
    y = box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.evaluate("frameCount = 0")
    start = time.perf_counter()
    elapsed_s = 0.0
    while elapsed_s < _DRAG_S:
        page.mouse.move(x + pixels_per_s * elapsed_s, y)
        elapsed_s = time.perf_counter() - start
    frames = int(page.evaluate("frameCount"))
    page.mouse.up()
    page.wait_for_timeout(1500)  # for the last position to be drawn, with its slow results
    return frames


def _delay_network(page: Page) -> None:
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", {"latency": _NETWORK_DELAY_MS, **unlimited})


def _time_first_load(browser: Browser, dashboard_url: str, empty_url: str) -> None:
    dashboard_loads = []
    empty_loads = []
    for _ in range(_LOADS):
        dashboard_loads.append(_first_load_ms(browser, dashboard_url))
        empty_loads.append(_first_load_ms(browser, empty_url))
    dashboard_ms = median(dashboard_loads)
    empty_ms = median(empty_loads)
    print(
        f"First load: {dashboard_ms:.0f} ms against {empty_ms:.0f} ms, "
        f"{dashboard_ms / empty_ms:.2f} times"
    )


def _compare_presses(dashboard: Page, empty: Page, users: int) -> None:
    """Press a key on the two pages in turn."""
    _start_afresh(dashboard, users)
    first_ms = _key_to_paint_ms(dashboard)
    dashboard_presses = []
    empty_presses = []
    for _ in range(_PRESSES):
        dashboard_presses.append(_key_to_paint_ms(dashboard))
        empty_presses.append(_key_to_paint_ms(empty))
    dashboard_ms = median(dashboard_presses)
    empty_ms = median(empty_presses)
    goal = _MOST_TIME_RATIO[users]
    met = dashboard_ms <= goal * empty_ms
    print(
        f"  Key to paint: {dashboard_ms:.0f} ms against {empty_ms:.0f} ms, "
        f"{dashboard_ms / empty_ms:.2f} times (goal {goal}: {verdict(met)}); "
        f"the first press {first_ms:.0f} ms"
    )


def _median_frames(dashboard: Page, empty: Page, users: int) -> dict[str, float]:
    """Drag there and back on each page, several times.

    The first drag begins at once, and before any previews exist. The second finds them there.
    """
    frames: dict[str, list[int]] = {"first": [], "second": [], "empty": []}
    for _ in range(_DRAGS):
        _start_afresh(dashboard, users)
        frames["first"].append(_frames_in_a_drag(dashboard))
        frames["second"].append(_frames_in_a_drag(dashboard, -_DRAG_PIXELS_PER_S))
        _slider(empty).press("Home")
        empty.wait_for_timeout(_REST_MS)
        frames["empty"].append(_frames_in_a_drag(empty))
    return {name: median(counts) for name, counts in frames.items()}


def _compare_drags(dashboard: Page, empty: Page, users: int) -> None:
    """Drag the slider on each page, without and then with a delay."""
    prompt = _median_frames(dashboard, empty, users)
    _delay_network(dashboard)
    _delay_network(empty)
    delayed = _median_frames(dashboard, empty, users)
    goal = _LEAST_FRAME_RATIO[users]
    for drag in ("first", "second"):
        share = prompt[drag] / prompt["empty"]
        kept = delayed[drag] / prompt[drag]
        print(
            f"  Frames in the {drag} drag: {prompt[drag]} against {prompt['empty']}, "
            f"{share:.2f} (goal {goal}: {verdict(share >= goal)}); "
            f"with {_NETWORK_DELAY_MS} ms of delay {delayed[drag]} against {delayed['empty']}, "
            f"{kept:.2f} of its own (goal {_LEAST_DELAYED_RATIO}: "
            f"{verdict(kept >= _LEAST_DELAYED_RATIO)})",
            flush=True,
        )


def run() -> None:
    with serving() as server, serving(_EMPTY_PAGE) as empty_server, browsing() as browser:
        _time_first_load(browser, server.url, empty_server.url)
        for users in _MOST_TIME_RATIO:
            print(f"N = {users}")
            dashboard, _ = _open(browser, f"{server.url}?v=1&n={users}")
            empty, _ = _open(browser, empty_server.url)
            _compare_presses(dashboard, empty, users)
            _compare_drags(dashboard, empty, users)
            dashboard.close()
            empty.close()
