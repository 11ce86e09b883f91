"""A tab that is used again keeps nothing of its last visit."""

from playwright.sync_api import expect

from tests.support.visitor import EDIT, is_due_to


def test_a_restart_leaves_nothing_of_the_last_visit(visit):
    user = visit()
    axes = user.ranges("plane")
    user.drag(user.pixel("plane", 26, 130), user.pixel("plane", 27.5, 110))
    user.press("Selection order j", "End")
    user.click("Switch between light and dark")
    user.click("Import")
    user.page.get_by_label("Or paste").fill("gain\n1e-5\n2e-5")
    expect(user.button("Use these 2 users")).to_be_visible()

    user.page.evaluate("stopDashboard()")
    user.restart()

    assert user.spoken("Selection order j") == "4"
    assert user.ranges("plane") == axes
    assert user.of_plot("plane", "layout.paper_bgcolor") == "#ffffff"
    expect(user.button("Undo")).to_be_disabled()
    user.click("Import")
    expect(user.page.get_by_label("Or paste")).to_have_value("")
    expect(user.button("Use these 2 users")).to_have_count(0)
    user.click("Close")

    requests = []
    user.listen("request", lambda request: requests.append(request))
    user.follow("v=1&m=5")  # a listener of the last visit would make this edit a second time
    assert sum(is_due_to(EDIT, request) for request in requests) == 1
