"""Start's slider and the lessons, as a student meets them."""

from playwright.sync_api import expect

from tests.browser.visit import SMALL


def test_start_s_answer_chart_and_diagram_follow_the_noise_while_it_is_held(visit):
    tab = visit(f"?{SMALL}")
    expect(tab.page.locator(".st-answer")).to_contain_text("With none, public sums claim")
    expect(tab.page.locator(".st-diagram")).to_contain_text("Exact copies")
    expect(tab.page.locator('a[href="https://arxiv.org/abs/2503.12155"]').first).to_be_visible()

    axis, held = tab.axis_range("accuracy"), tab.hold("added", 280)
    expect(tab.page.locator(".st-diagram .leak b")).to_have_text(["", f"{held**2:.0%}"])
    expect(tab.page.locator(".st-answer")).to_contain_text(f"With c = {held:g},", use_inner_text=True)
    assert 0 < held < 1 and "added" not in tab.query
    tab.acting(tab.page.mouse.up)

    assert tab.nudge("added", "End").query["added"] == "1"
    expect(tab.page.locator(".st-answer")).to_contain_text("trace the same curve")
    expect(tab.page.locator(".st-diagram .leak b")).to_have_text(["", "100%"])
    truth, claim = (trace["y"] for trace in tab.traces("accuracy")[:2])
    assert max(abs(a - b) for a, b in zip(truth, claim, strict=True)) < 1e-9
    assert tab.axis_range("accuracy") == axis


def test_a_lesson_shows_the_chart_before_the_change_then_marks_the_prediction(visit):
    tab = visit("lessons?lesson=cancel&step=3")
    assert tab.traces("waterfall")[2]["y"] == [0]
    tab.acting(tab.page.get_by_text("40% to 90%").click).press("Reveal")
    assert tab.traces("waterfall")[2]["y"][0] < 0
    expect(tab.page.locator(".verdict.wrong")).to_contain_text("Half the noise does not remove half")
    expect(tab.page.locator("li.right")).to_contain_text("Under 40%")
    expect(tab.page.get_by_role("button", name="Next")).to_have_attribute("kind", "primary")
    expect(tab.control("c")).to_contain_text("0.5")

    assert tab.press("Next").press("Next").press("Next").query == {"lesson": "cancel", "step": "6"}
    expect(tab.page.get_by_role("heading", name="Recap")).to_be_visible()
    assert tab.press("Back").query["step"] == "5"
    tab.acting(tab.page.get_by_text("3. Other populations").click)
    assert tab.query == {"lesson": "borrow"}
    expect(tab.control("p_over_n")).to_contain_text("10")


def test_a_clicker_steps_through_a_lesson_that_fits_the_projector(visit):
    tab = visit("lessons?lesson=sure&step=4&present=1")
    assert tab.acting(lambda: tab.page.keyboard.press("PageDown")).query["reveal"] == "1"
    assert tab.page.get_by_test_id("stMainBlockContainer").bounding_box()["height"] <= 768
    for key in ("PageDown", "PageDown", "PageDown", "PageUp"):  # to step 5, its answer, the recap and back
        tab.page.keyboard.press(key)
    tab.page.wait_for_function("!selftrainWatcher.presses.length")
    assert tab.query == {"lesson": "sure", "step": "5", "reveal": "1", "present": "1"}
