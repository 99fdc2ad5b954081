"""Charts are drawn, and follow a held slider, in a second browser engine."""

import shutil

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Firefox, FirefoxOptions, FirefoxService
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from selftrain_core import Scenario, ridge_theory
from tests.browser.visit import PATIENCE_MS, SMALL
from tests.conftest import needed

_DRAWN = """const chart = document.querySelector(`.st-chart[data-revision^="${arguments[0]} "]`);
return chart?.querySelector('.scatterlayer .point') && chart.querySelector('.st-chart-plot').data[0];"""


@pytest.fixture
def firefox():
    remedy = "This test needs Firefox and geckodriver on the PATH. .ci/run shows how to install them."
    options = FirefoxOptions()
    options.binary_location = needed(shutil.which("firefox-esr") or shutil.which("firefox"), remedy)
    options.add_argument("-headless")
    # With the driver's path given, Selenium downloads nothing.
    with Firefox(options, FirefoxService(needed(shutil.which("geckodriver"), remedy))) as driver:
        driver.set_window_size(1366, 900)
        yield driver


def test_firefox_draws_a_chart_that_follows_a_held_slider(firefox, server):
    wait = WebDriverWait(firefox, PATIENCE_MS / 1000, poll_frequency=0.1)

    def assert_drawn_at(h2):
        line = wait.until(lambda _: firefox.execute_script(_DRAWN, h2))
        study = Scenario(h2=float(h2), p=200, n=200, n_w=50, n_blocks=5)
        assert np.allclose(line["y"], ridge_theory(study, line["x"]))

    firefox.get(f"{server.url}/?{SMALL}")
    assert_drawn_at("0.8")
    selector = '[class*="st-key-control_h2--"] [data-testid="stSliderThumbValue"]'
    label = wait.until(lambda _: firefox.find_element(By.CSS_SELECTOR, selector))
    drag = ActionChains(firefox).move_to_element_with_offset(label, 0, label.size["height"] // 2 + 7)
    drag.click_and_hold().move_by_offset(-45, 0).move_by_offset(-45, 0).perform()
    held = label.text
    assert float(held) < 0.6
    assert_drawn_at(held)
    assert "h2=" not in firefox.current_url
    ActionChains(firefox).release().perform()
    wait.until(lambda _: f"h2={held}&" in firefox.current_url)
