import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import cumulative_trapezoid

from selftrain_core import Scenario
from selftrain_core.model.resolvent import ridge_resolvent
from selftrain_core.progress import finish
from selftrain_core.simulation.design import Design
from selftrain_core.simulation.experiments.random_matrices import stream_panel_traces
from selftrain_core.theory.random_matrices import marchenko_pastur, resolvent_traces, second_moment
from tests.oracles import errors_from

THETAS = np.array([0.05, 1, 50])


@pytest.mark.parametrize("n_w", [100, 300, 900])
@pytest.mark.parametrize(("rho", "n_blocks"), [(0, 1), (0.8, 7), (0.99, 100)])
def test_panels_follow_lemmas_1_and_2_and_the_marchenko_pastur_law(n_w, rho, n_blocks):
    s = Scenario(p=300, n_w=n_w, rho=rho, n_blocks=n_blocks)
    run = finish(stream_panel_traces(s, THETAS, Design(replicates=12)))
    first, second = resolvent_traces(s, THETAS)
    for drawn, limit in ((run.tau, ridge_resolvent(s, THETAS).tau), (run.first, first), (run.second, second)):
        assert errors_from(drawn, limit, 0.02 * limit) < 4
    moment = second_moment(s, run.people)
    assert errors_from(run.second_moment, moment, 0.03 * moment) < 4
    drawn = np.sort(run.eigenvalues.ravel())
    assert_allclose(np.interp(drawn, *marchenko_pastur(s)), np.linspace(0, 1, len(drawn)), atol=0.012)


@pytest.mark.parametrize("n_w", [200, 4000, 10**7])
def test_the_law_without_ld_is_the_classical_one(n_w):
    gamma = 1000 / n_w
    x = np.linspace((1 - np.sqrt(gamma)) ** 2, (1 + np.sqrt(gamma)) ** 2, 5000)
    density = np.sqrt((x[-1] - x) * (x - x[0])) / (2 * np.pi * min(gamma, 1) * x)
    found = np.interp(x, *marchenko_pastur(Scenario(p=1000, n_w=n_w, rho=0)))
    assert_allclose(found, cumulative_trapezoid(density, x, initial=0), atol=0.001)
