import mpmath as mp
import numpy as np
import pytest

import dmkdv_lib as dm

ANGLES = [(0.2, 0.45, 0.7), (0, 0.3, 0.5), (-0.3, 0.4, 1.2), (1, 2, 2.5)]


def wavenumber_and_frequency(l1, l2, l3):
    m = (l2 - l1) * l3 / ((l3 - l1) * l2)
    alpha = mp.ellipf(mp.acos(mp.sqrt(l1 / l3)), m)
    return mp.pi * alpha / mp.ellipk(m), -2 * mp.pi * mp.sqrt(l2 * (l3 - l1)) / mp.ellipk(m)


def whitham_speeds(angles):
    """Return ∂ᵢω/∂ᵢk by differences, in enough digits to come close to both limits."""
    with mp.workdps(80):
        invariants = mp.matrix([mp.cosh(angle) ** 2 for angle in angles])
        k, omega = wavenumber_and_frequency(*invariants)
        moved = [
            wavenumber_and_frequency(*(invariants + 1e-35 * mp.eye(3)[:, i])) for i in range(3)
        ]
        return [float((new_omega - omega) / (new_k - k)) for new_k, new_omega in moved]


def test_reference_values():
    wave = dm.LatticeWave(0.2, 0.45, 0.7)
    assert wave.m == pytest.approx(0.4261118842, abs=1e-10)
    assert wave.speed == pytest.approx(-1.6133751278 / 0.6390126547, abs=1e-9)
    assert wave.wavenumber == pytest.approx(
        np.pi * 0.6390126547 / float(mp.ellipk(wave.m)), abs=1e-9
    )
    assert wave.whitham_speeds == pytest.approx([-1.1929894, -1.5441588, -3.1266337], abs=1e-7)
    assert (wave.trough, wave.crest) == pytest.approx(np.sinh([0.45, 0.95]))


@pytest.mark.parametrize(
    "angles",
    ANGLES
    + [(0.2, 0.2 + gap, 0.7) for gap in (1e-4, 1e-9, 1e-14)]
    + [(0.2, 0.7 - gap, 0.7) for gap in (1e-4, 1e-9, 1e-14)]
    + [(0.5, 0.5 + 1e-9, 0.5 + 3e-9), (-0.2, 0.2 + 1e-9, 0.7)],
)
def test_whitham_speeds_against_high_precision_differences(angles):
    assert dm.LatticeWave(*angles).whitham_speeds == pytest.approx(
        whitham_speeds(angles), rel=1e-10
    )


def test_the_harmonic_limit():
    wave, level = dm.LatticeWave(0.2, 0.2, 0.7), np.sinh(0.7)
    group = -2 * (1 + level**2) * np.cos(wave.wavenumber)
    assert (wave.m, wave.trough, wave.crest) == pytest.approx((0, level, level))
    assert wave.whitham_speeds == pytest.approx([group, group, -2 * (1 + level**2)], rel=1e-12)


def test_the_soliton_limit():
    wave = dm.LatticeWave(0.2, 0.7, 0.7)
    speed = dm.fit_dsw("lattice", np.sinh(0.2), np.sinh(0.7)).soliton_speed
    assert (wave.m, wave.wavenumber, wave.speed) == pytest.approx((1, 0, speed))
    assert wave.whitham_speeds == pytest.approx([-2 * np.cosh(0.2) ** 2, speed, speed], rel=1e-12)
    assert wave.profile([-1e9, 0, 1e3]) == pytest.approx(np.sinh([0.2, 1.2, 0.2]))


@pytest.mark.parametrize(
    "angles",
    [
        *ANGLES,
        (0.2, 0.7, 0.7),
        (0, 0.5, 0.5),
        (-0.4, 0.4, 0.9),
        (-0.4, 0.4, 0.4),
        (0.3, 0.3, 0.3),
        (0, 0, 0),
        (0.2, 0.7 - 1e-11, 0.7),
        (0.2, 0.7 - 1e-15, 0.7),
    ],
)
def test_the_profile_solves_the_lattice(angles):
    wave, n, t, h = dm.LatticeWave(*angles), np.linspace(-60, 60, 701), 0.7, 1e-6
    rate = (wave.profile(n, t + h) - wave.profile(n, t - h)) / (2 * h)
    u = wave.profile(n, t)
    residual = rate - (1 + u**2) * (wave.profile(n + 1, t) - wave.profile(n - 1, t))
    assert abs(residual).max() < 1e-6 * (1 + abs(rate).max())
    assert wave.profile(0) == pytest.approx(wave.crest)


@pytest.mark.parametrize("angles", [(0.5, 0.2, 0.7), (-0.5, 0.2, 0.7), (0, 0.8, 0.7), (0, 1, 99)])
def test_the_angles_must_be_ordered(angles):
    with pytest.raises(ValueError, match="must be ordered"):
        dm.LatticeWave(*angles)
