"""Every lesson, on a projector and on a phone, and making one."""

import json

import pytest
from playwright.sync_api import expect

from components.state.lessons.library import BUILT_IN
from components.state.lessons.parts import PARTS
from tests.support.accessibility import serious
from tests.support.harness import settle

# What is shown but not wholly in sight, and plots too small to read.
MISFITS = """() => {
  const seen = (css) => [...document.querySelectorAll(css)].filter((e) => e.checkVisibility());
  const cut = (e) => {
    const own = e.getBoundingClientRect(), box = e.closest('main, aside').getBoundingClientRect();
    return own.top < box.top - 1 || own.bottom > Math.min(box.bottom, innerHeight) + 1
      || own.left < -1 || own.right > innerWidth + 1;
  };
  const parts = seen('#page :is(main, aside) :is(.plot, .scene, input, button, table, p)');
  const small = seen('.plot, #scene').filter((e) => e.offsetHeight < 170);
  return [...parts.filter(cut), ...small].map((e) => e.id || e.textContent.slice(0, 30));
}"""
SCREENS = {
    "projector": {"query": "&present=1", "size": (1280, 720), "color_scheme": "light"},
    "phone": {
        "query": "",
        "size": (390, 844),
        "color_scheme": "dark",
        "phone": True,
    },
}


@pytest.mark.parametrize("screen", SCREENS)
def test_a_clicker_walks_through_every_lesson_and_each_step_fits(visit, screen):
    user = visit(**{**SCREENS[screen], "query": "lesson=tour" + SCREENS[screen]["query"]})
    misfits, checked = {}, set()
    for key, lesson in BUILT_IN.items():
        for number, step in enumerate(lesson.steps, 1):
            assert (user.text("#step-heading"), user.link()["lesson"]) == (step.title, key)
            if step.question:
                assert user.page.locator(".plot:visible, #badge:visible").count() == 0
                assert step.answer[:20] not in user.text("#page")
                misfits[key, number, "asked"] = user.page.evaluate(MISFITS)
                user.page.keyboard.press("PageDown")
                expect(user.page.locator("#step-answer")).to_have_text(step.answer)
                expect(user.page.locator("#step-words")).to_have_text(step.text)
                settle(user.page)
            for part in step.show:
                shown = ", ".join(f"#{name}:visible" for name in PARTS[part].elements)
                assert user.page.locator(shown).count(), f"{key} {number} lacks {part}"
            misfits[key, number] = user.page.evaluate(MISFITS) + user.unreadable()
            if (kind := (user.link().get("view"), bool(step.question))) not in checked:
                checked.add(kind)
                assert serious(user.page) == []
            user.page.keyboard.press("PageDown")
            settle(user.page)
        user.click("Finish" if key == "site" else "Next lesson")
    assert {step: parts for step, parts in misfits.items() if parts} == {}
    assert "lesson" not in user.link()


def test_only_a_first_visit_to_the_bare_address_is_welcomed(visit):
    user = visit("v=1")
    expect(user.page.locator("#welcome")).to_be_hidden()
    user.open(user.url)
    expect(user.button("Simulate to verify")).to_be_in_viewport(ratio=1)
    user.click("Take the tour")
    user.click("Next")
    assert (user.link()["lesson"], user.link()["step"]) == ("tour", "2")
    expect(user.open(user.url).page.locator("#welcome")).to_be_hidden()


def test_a_lecturer_makes_reorders_and_shares_a_lesson(visit):
    user, markup = visit(), "<img src=x> & $x$"
    user.unfold("Lessons")
    user.click("Make a lesson…")
    user.click("Add this view as a step")
    user.type("Step title", markup)
    user.unfold("Lessons")
    user.click("Two weak users keep up (Remark 2)")
    user.click("Add this view as a step")
    user.box("Note").fill("x" * 501)
    expect(user.error("step-text")).to_contain_text("at most 500 characters")
    user.box("Note").fill("Two weak users.")
    expect(user.page.locator("#energies")).to_be_visible()
    user.click("Energies")
    expect(user.page.locator("#energies")).to_be_hidden()
    assert user.unreadable() == []
    user.click("Move the step up")
    path = user.download("Save as a file")
    assert [step["title"] for step in json.loads(path.read_text("utf-8"))["steps"]] == [
        "Step 2",
        markup,
    ]
    user.click("Copy its link")
    student = visit(user.clipboard())
    assert student.text("#step-words") == "Two weak users."
    assert len(student.traces("rates")["Your choice"]["y"]) == 4
    student.click("Next")
    assert student.text("#step-heading") == markup
    student.click("Leave")
    student.unfold("Lessons")
    student.click("Open a lesson file…")
    student.page.get_by_label("Choose files").set_input_files(path)
    student.click("Start this lesson")
    assert student.text("#step-heading") == "Step 2"
