"""Nothing that a user did is lost."""

from playwright.sync_api import expect

from tests.support.harness import settle


def keys(user, *presses):
    for press in presses:
        user.page.keyboard.press(press)
    settle(user.page)


def import_a_site(user):
    user.click("Import")
    user.page.get_by_label("Or paste").fill("name,gain\nDoor,1e-5\nDesk,2e-5\nShelf,4e-5")
    user.click("Use these 3 users")


def test_undo_brings_back_a_site_that_a_preset_replaced(visit):
    user = visit()
    expect(user.button("Undo")).to_be_disabled()
    import_a_site(user)
    site = user.link()
    user.unfold("Lessons")
    user.click("Two weak users fall behind (Remark 2)")
    user.click("Undo")
    assert user.link() == site
    keys(user, "Control+Shift+Z")
    assert user.link()["preset"] == "remark2b"
    keys(user, "Control+z", "Control+z")
    assert user.link()["n"] == "7"
    user.press("Selection order j", "Home")
    expect(user.button("Redo")).to_be_disabled()


def test_one_drag_is_one_step(visit):
    user = visit()
    shapes = ["3"]
    for _ in range(2):
        x, y = user.thumb("Nakagami shape m")
        user.page.mouse.move(x, y)
        user.page.mouse.down()
        for distance in (20, 40, 60):
            user.page.mouse.move(x + distance, y)
            settle(user.page)
        user.page.mouse.up()
        shapes.append(user.link()["m"])
    for shape in shapes[1::-1]:
        keys(user, "Control+z")
        position = user.stops("Nakagami shape m").index(shape)
        expect(user.slider("Nakagami shape m")).to_have_value(str(position))
        expect(user.box("Nakagami shape m")).to_have_value(shape)
    expect(user.button("Undo")).to_be_disabled()


def test_back_and_forward_step_through_views_presets_and_imports(visit):
    user = visit()
    user.press("Selection order j", "Home")
    links = [user.link()]
    for step in (
        lambda: import_a_site(user),
        lambda: user.click("Compare"),
        lambda: user.unfold("Lessons") or user.click("Two weak users fall behind (Remark 2)"),
    ):
        step()
        links.append(user.link())
    for link in links[-2::-1]:
        user.page.go_back()
        assert user.link() == link
    for link in links[1:]:
        user.page.go_forward()
        assert user.link() == link


def test_each_view_keeps_its_place(visit):
    user = visit("view=choose&pins=rr")
    place = "document.querySelector('main').scrollTop"
    user.page.evaluate(f"{place} = 200")
    user.click("Theory")
    assert user.page.evaluate(place) == 0
    user.click("Choose Sₐ")
    assert user.page.evaluate(place) == 200


OLD_SAFARI = """
delete Element.prototype.checkVisibility;
const calls = [];
for (const name of ["pushState", "replaceState"]) {
  const original = history[name];
  history[name] = (...given) => {
    calls.push(performance.now());
    if (calls.at(-101) > performance.now() - 30_000) throw new DOMException("", "SecurityError");
    return original.apply(history, given);
  };
}"""


def test_the_address_and_undo_follow_quick_steps_in_a_browser_like_an_old_safari(visit):
    user = visit("lesson=theorem&step=2", new_tab=True)
    user.page.add_init_script(OLD_SAFARI)
    user.open(asking := "lesson=theorem&step=2")  # which has no plots, and so is quick
    # Each wants a new entry in the history, as a step does. On a slowed clock all fit in 30 s.
    user.page.evaluate("() => { const now = performance.now.bind(performance), from = now();"
                       "window.slowed = true; performance.now = () =>"
                       "from + (now() - from) / (slowed ? 20 : 1); }")  # fmt: skip
    user.page.evaluate(
        """async (link) => {
          const { edit, idle } = await import("./assets/js/edits.mjs");
          for (let i = 1; i <= 110; i++) edit("open", `${link}&seed=${i}`);
          await idle();
          slowed = false;
        }""",
        asking,
    )
    assert user.link()["seed"] == "110"
    keys(user, "Control+z")
    assert user.link()["seed"] == "109"


def test_a_drag_keeps_painting_on_a_slow_network(visit):
    user = visit(new_tab=True)
    network = user.page.context.new_cdp_session(user.page)
    network.send("Network.enable")
    unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", {"latency": 100, **unlimited})
    (x, y), shown = user.thumb("Nakagami shape m"), set()
    user.page.mouse.move(x, y)
    user.page.mouse.down()
    for move in range(1, 600):  # the hand never rests
        user.page.mouse.move(x + move % 200, y)
        shown.add(user.text("#sum-rate"))
        if len(shown) > 3:
            break
    user.page.mouse.up()
    assert len(shown) > 3
