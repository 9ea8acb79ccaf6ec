"""Seeded random steps, boxes and rings of nine PDEs, against independent Fourier codes."""

import pytest

from benchmarks import random_pdes


@pytest.mark.slow
@pytest.mark.parametrize("name", random_pdes.FAMILIES)
def test_the_error_is_within_ten_times_tol(name):
    for seed in range(3):  # one of each kind
        case = random_pdes.draw(name, seed)
        assert case.error(case.simulate()) < 10 * case.tol, case


def test_the_reference_sees_a_wrong_answer():
    case = random_pdes.draw("BBM", 0)
    assert case.error(case._replace(t=1.001 * case.t).simulate()) > 10 * case.tol
