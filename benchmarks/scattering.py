"""How well `scatter` predicts long simulations of seeded random data, and what it costs."""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

import dmkdv_lib as dm

from . import report
from .timing import Array, timed

_CASES = 24  # of each family
_TIMES = [500, 2000, 8000]
_LATEST = 20_000  # the longest settling time that is simulated
_SHARE = 0.05  # of the data's range: a larger error must draw a warning
_SITES = np.arange(-80, 81)
_NAMES = {"shock": "Shock", "contact": "Contact shock", "rarefaction": "Fan"}


def _step(rng: np.random.Generator) -> Array:
    return dm.Step(*rng.uniform(-0.6, 0.6, 2), rng.uniform(0, 4))(_SITES)


def _humps(rng: np.random.Generator) -> Array:
    heights, centres, widths = rng.uniform([-0.7, -15, 1], [0.7, 15, 4], (3, 3)).T
    return np.exp(-(((_SITES[:, None] - centres) / widths) ** 2)) @ heights


def _noise(rng: np.random.Generator) -> Array:
    return 0.3 * rng.normal(size=_SITES.size) * (abs(_SITES) < 8)


def _small(rng: np.random.Generator) -> Array:
    """Return a hump or a dip, on the level 0 half of the time."""
    level = rng.choice([0, rng.uniform(0, 0.6)])
    height = rng.choice([-1, 1]) * 10 ** rng.uniform(-2, -0.7)
    half, width = rng.uniform(1, 15), rng.choice([0, rng.uniform(0, 3)])
    return dm.Box(level, level + height, -half, half, width)(_SITES)


def _box(rng: np.random.Generator) -> Array:
    half = rng.uniform(5, 35)
    return dm.Box(*rng.uniform(-0.6, 0.6, 2), -half, half, rng.choice([0, 2]))(_SITES)


_FAMILIES: dict[str, Callable[[np.random.Generator], Array]] = {
    "Steps": _step,
    "Steps and humps": lambda rng: _step(rng) + _humps(rng),
    "One level, humps and noise": lambda rng: rng.uniform(0, 0.4) + _humps(rng) + _noise(rng),
    "Small humps and dips": _small,
    "Boxes": _box,
}


def _parts(theory: dm.Scattering, n: Array, t: float) -> Iterator[tuple[str, Array]]:
    """Yield the sites of each part: the middle 60% of a zone, or three widths around a wave."""
    for zone in theory.zones:
        middle, width = (zone.left + zone.right) / 2, zone.right - zone.left
        yield _NAMES[zone.kind], abs(n / t - middle) < 0.3 * width
    for wave in theory.solitons + theory.breathers:
        if getattr(wave, "place", "left") in ("left", "right") and wave.width < 20:
            yield type(wave).__name__, abs(n - wave.position - wave.speed * t) < 3 * wave.width


def _compare(theory: dm.RiemannSolution | dm.Scattering, n: Array, t: float, u: Array) -> Array:
    with warnings.catch_warnings(action="ignore", category=dm.AccuracyWarning):
        return abs(u - theory.profile(n, t))


def _doubted(theory: dm.Scattering, n: Array, t: float) -> NDArray[np.bool_]:
    """Return which sites the warnings name. Each names only a few stretches, so ask again."""
    named = np.zeros(n.size, bool)
    while True:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("error")
            warnings.simplefilter("always", dm.AccuracyWarning)
            theory.profile(n[~named], t)
        if not caught:
            return named
        for first, last in re.findall(r"n = (\S+) to (\S+)", str(caught[0].message)):
            named |= (int(first) <= n) & (n <= int(last))


def _tally(theory: dm.Scattering, n: Array, t: float, share: Array, named: Array) -> Array:
    """Count the sites: in the wave, wrong, missed, named, and named far from any large error."""
    reach = 2 * (1 + theory.u_plus**2)
    speeds = [-reach, reach, *(zone.left for zone in theory.zones)]
    speeds += [wave.speed for wave in theory.solitons + theory.breathers]
    wave = (min(speeds) * t + _SITES[0] <= n) & (n <= max(speeds) * t + _SITES[-1])
    wrong, near = share > _SHARE, maximum_filter1d(share, 101)
    needless = named & (near <= _SHARE), named & (near <= _SHARE / 2)
    return np.sum([wave | named, wrong, wrong & ~named, named, *needless], axis=1)


def _random_data() -> None:
    rng, rows = np.random.default_rng(2028), []
    parts, settled = defaultdict(list), []
    for family, make in _FAMILIES.items():
        counts, worst = [], 0.0
        for _ in range(_CASES):
            data = make(rng)
            theory, spread = dm.scatter(data, _SITES), np.ptp(data)
            late = [np.ceil(theory.settling_time)] if theory.settling_time < _LATEST else []
            run = dm.simulate("lattice", data, np.union1d(_TIMES, late), 1e-5, n=_SITES)
            for t, u in zip(run.t, run.u, strict=True):
                error, named = _compare(theory, run.n, t, u), _doubted(theory, run.n, t)
                largest = error[~named].max(initial=0) / spread
                if t in late:
                    settled.append(largest)
                if t in _TIMES:
                    counts.append(_tally(theory, run.n, t, error / spread, named))
                    worst = max(worst, largest)
                if t == _TIMES[-1]:
                    for part, sites in _parts(theory, run.n, t):
                        if (quiet := error[sites & ~named]).size:
                            rms = np.sqrt(np.mean(quiet**2))
                            parts[part].append(rms if part in _NAMES.values() else quiet.max())
        sites, wrong, missed, warned, needless, idle = np.sum(counts, axis=0)
        profiles = f"{np.count_nonzero(np.array(counts)[:, 2])} of {len(counts)}"
        shares = [f"{warned / sites:.1%}", f"{needless / warned:.0%}", f"{idle / warned:.0%}"]
        rows.append([family, f"{missed} of {wrong}", profiles, f"{worst:.1%}", *shares])
    header = ["Data", "Wrong sites missed", "Profiles with a miss", "Worst error with no warning"]
    report.table([*header, "Sites warned of", "Needless", "Needless at 2.5%"], rows)
    over = f"{np.sum(np.array(settled) > _SHARE)}"
    report.table(
        [f"Cases that settle by t = {_LATEST}", "Above 5% then", "Error: median", "worst"],
        [[f"{len(settled)}", over, f"{np.median(settled):.1%}", f"{max(settled):.1%}"]],
    )
    rows = [
        [part, f"{len(sizes)}", f"{np.median(sizes):.1e}", f"{max(sizes):.1e}"]
        for part, sizes in sorted(parts.items())
    ]
    report.table([f"Part, at t = {_TIMES[-1]}", "Number", "Error: median", "worst"], rows)


def _steps() -> None:
    rows, times = [], [1000, 4000, 8000, 16000]
    steps = [dm.Step(0, 0.6, 3), dm.Step(0, 0.2, 10), dm.Step(-0.4, 0.6)]
    for step in steps:
        run = dm.simulate("lattice", step, times, 1e-5)
        theories = {"scatter": dm.scatter(step), "riemann": dm.riemann(step.u_minus, step.u_plus)}
        for name in ["scatter"] if step.width else theories:
            errors = []
            for t, u in zip(run.t, run.u, strict=True):
                part, sites = list(_parts(theories["scatter"], run.n, t))[-1]
                error = _compare(theories[name], run.n[sites], t, u[sites])
                errors.append(f"{np.sqrt(np.mean(error**2)):.1e}")
            data = f"{step.u_minus:g} → {step.u_plus:g}, width {step.width:g}"
            rows.append([data, part, f"`{name}`", *errors])
    report.table(["Step", "Part", "By", *(f"t = {t}" for t in times)], rows)


def _cost() -> None:
    n, rng, rows = np.arange(1000), np.random.default_rng(0), []
    rough = np.pad(0.1 * rng.normal(size=998), 1)
    cases = {
        "Step 0 → 0.6 of width 25": dm.Step(0, 0.6, 25)(n - 500),
        "Box of height 0.6": dm.Box(0, 0.6, 50, 950, 2)(n),
        "Step 0.2 → 0.5 in noise": dm.Step(0.2, 0.5)(n - 500) + rough,
        "Step −0.3 → 0.5 in noise": dm.Step(-0.3, 0.5)(n - 500) + rough,
    }
    dm.scatter([-0.3, 2, 2, 0.5]).profile(0, 1e6)  # compile
    for name, data in cases.items():
        seconds, theory = timed(lambda data=data: dm.scatter(data))
        row = [name, f"{len(theory.solitons)}, {len(theory.breathers)}", f"{seconds:.2f}"]
        front = min([zone.left for zone in theory.zones] + [w.speed for w in theory.solitons])
        back = theory.zones[-1].right if theory.zones else -2
        for t in (1e4, 1e9):
            sites = np.round(t * np.linspace(front, back, 5000))
            row.append(f"{timed(lambda a=(theory, sites, t, 0 * sites): _compare(*a))[0]:.2f}")
        rows.append(row)
    header = ["1,000 sites of data", "Solitons, breathers", "`scatter` (s)"]
    report.table([*header, "5,000 sites at t = 10⁴ (s)", "at t = 10⁹ (s)"], rows)


def run() -> None:
    """Print the warnings and errors on random data, the errors on some steps, and the times."""
    _random_data()
    _steps()
    _cost()
