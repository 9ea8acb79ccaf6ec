"""The built book in a second browser: formulas, a live figure and a slider."""

import os
from contextlib import ExitStack

import numpy as np
import pytest

import dmkdv_lib as dm
from scripts.firefox import firefox
from scripts.layout import CUT_OFF, FORMULAS, SETTLE

END, HOME = "\ue010", "\ue011"


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with ExitStack() as stack:
        try:
            started = stack.enter_context(firefox(tmp_path_factory.mktemp("firefox")))
        except FileNotFoundError as missing:
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop(str(missing))
        yield started
        assert started.errors == []


def every(selector):
    return f"[...document.querySelectorAll(`article :is({selector})`)]"


def test_the_front_page_solves_the_lattice(tab, site):
    tab.open((site / "index.html").as_uri(), width=1200)
    live = f"{every('.live-lattice')}[0]"
    tab.evaluate(f"{live}.scrollIntoView()")
    tab.until(f"{live}.figure?.player.lattice?.t > 5")  # it plays by itself
    state = "(now => [now.t, now.first, [...now.values]])"
    t, first, u = tab.evaluate(f"{state}({live}.figure.player.lattice)")
    run = dm.simulate("lattice", dm.Step(0, 0.6), [t], tol=1e-10, scheme="split8")
    in_page = np.interp(run.n, first + np.arange(len(u)), u)
    np.testing.assert_allclose(in_page, run.u[0], rtol=0, atol=1e-8)


def test_on_a_phone_the_formulas_are_whole_and_a_slider_changes_its_picture(tab, site):
    tab.open((site / "chapters/03-quasi-continuum.html").as_uri(), width=360)
    tab.evaluate(f"{every('.toggle-button')}.forEach(button => button.click())")
    tab.evaluate(f"({SETTLE})()")
    assert tab.evaluate(f"{every('.math mjx-math')}.length") > 100
    assert tab.evaluate(f"{every('mjx-merror, .math:not(:has(mjx-container))')}.length") == 0
    tab.until(f"({CUT_OFF})({every(FORMULAS)}).length === 0")

    slider = f"{every('.explorer input[type=range]')}[0]"
    picture = f"{slider}.closest('figure').querySelector('img')"
    tab.until(f"{slider}?.checkVisibility()")
    tab.evaluate(f"{slider}.focus()")
    seen = set()
    for key, end in ((HOME, "0"), (END, f"{slider}.max")):
        tab.press(key)
        tab.until(f"{slider}.value == {end}")
        seen.add(tab.evaluate(f"{picture}.decode().then(() => {picture}.src)"))
    assert len(seen) == 2
