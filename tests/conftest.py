"""Reference solvers written straight from the equations, sharing no code with the library."""

import os
import subprocess
import sys
import textwrap

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import erf


def _dop853(rate, start, times, accuracy):
    distinct, index = np.unique(times, return_inverse=True)
    if distinct[-1] == 0:
        return np.tile(start, (index.size, 1))
    path = solve_ivp(
        rate, (0, distinct[-1]), start, "DOP853", distinct, rtol=accuracy, atol=accuracy
    )
    assert path.success
    return path.y.T[index]


def solve_lattice(start, times, ring=False):
    """Integrate the lattice from the values `start`; on the line its ends are held."""

    def rate(_, u):
        padded = np.concatenate([u[-1:], u, u[:1]] if ring else [start[:1], u, start[-1:]])
        return (1 + u * u) * (padded[2:] - padded[:-2])

    return _dop853(rate, start, times, 2.3e-14)


def lattice_error(run, initial, margin=200):
    """Return the max-norm error of a run on the line, the sites beyond its ends included."""
    n = np.arange(run.n[0] - margin, run.n[-1] + margin + 1)
    truth = solve_lattice(np.asarray(initial(n), float), run.t)
    return abs(np.pad(run.u, [(0, 0), (margin, margin)], "edge") - truth).max()


def solve_continuum(model, initial, times, half_length=128, size=1024):
    """Return a function (i, n) → u(n, times[i]), from a periodic box that moves at −2.

    A gentle ramp across the ends of the box leads from one level back to the other. It spoils
    the outer parts only, so compare within half of `half_length` from n = −2t.
    """
    length = 2 * half_length
    x = length * np.arange(size) / size - half_length
    u = initial(x)
    u += (u[0] - u[-1]) * (erf((x - half_length) / 5) + erf((x + half_length) / 5)) / 2
    k = 2 * np.pi / length * np.arange(size // 2 + 1)
    k[-1] = 0

    def apply(symbol, field):
        return np.fft.irfft(symbol * np.fft.rfft(field))

    def rate(_, u):
        u_x, u_xxx = np.fft.irfft(np.array([1j * k, -1j * k**3]) * np.fft.rfft(u))
        if model == "mkdv":
            return 2 * u * u * u_x + u_xxx / 3
        if model == "nonregularized":
            return (1 + u * u) * (2 * u_x + u_xxx / 3) - 2 * u_x
        return (1 + u * u) * apply(2 / (1 + k**2 / 6), u_x) - 2 * u_x

    modes = np.fft.rfft(_dop853(rate, u, times, 1e-11), norm="forward")
    modes[:, 1:] *= 2
    assert abs(modes[:, -size // 32 :]).max() < 1e-8, "the reference needs a finer grid"
    return lambda i, n: (np.exp(1j * np.outer(n + 2 * times[i] - x[0], k)) @ modes[i]).real


def continuum_error(run, initial, half_length=128, size=1024):
    """Return the max-norm error of a run in the trustworthy half of the reference's box."""
    truth = solve_continuum(run.model, initial, run.t, half_length, size)
    errors = []
    for i, time in enumerate(run.t):
        near = abs(run.n + 2 * time) < half_length / 2
        stride = max(near.sum() // 400, 1)
        errors.append(abs(run.u[i, near][::stride] - truth(i, run.n[near][::stride])).max())
    return max(errors)


@pytest.fixture(name="solve_lattice")
def _solve_lattice():
    return solve_lattice


@pytest.fixture(name="lattice_error")
def _lattice_error():
    return lattice_error


@pytest.fixture(name="continuum_error")
def _continuum_error():
    return continuum_error


@pytest.fixture
def python():
    """Return a function that starts a script in a new interpreter, which is stopped afterwards."""
    started = []

    def start(script, **environment):
        process = subprocess.Popen(
            [sys.executable, "-c", textwrap.dedent(script)],
            env=os.environ | {"DMKDV_STATIC": ""} | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        with process:
            process.kill()
