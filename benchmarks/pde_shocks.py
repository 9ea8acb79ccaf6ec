"""The shocks on which the PDE solver is timed, with each peer's best settings.

The settings come from a search that knew the answer. It tried a few frames, cut the window where
the wave falls to a quarter of the error, and coarsened the grid and the step in turn.
"""

from typing import NamedTuple

import dmkdv_lib as dm

from .pde_models import typed


class Peer(NamedTuple):
    """The arguments of `pde_models.solve` that follow the problem."""

    method: str
    setting: float
    first: float
    last: float
    dx: float
    frame: float


class Shock(NamedTuple):
    """A step in the first field; the peers, by the error that they aim at; and a finer one."""

    name: str
    step: dm.Step
    t: float
    peers: dict[float, list[Peer]]
    reference: Peer

    @property
    def data(self) -> list[dm.Step]:
        """Return the data of every field. Water starts at rest."""
        return [self.step, dm.Step(0, 0, self.step.width)][: 2 if self.name == "Serre" else 1]

    @property
    def labels(self) -> list[str]:
        """Describe the problem, for a table."""
        return [self.name, f"{self.step.u_minus:g} → {self.step.u_plus:g}", f"{self.t:g}"]

    def simulate(self, tol: float, by_name: bool = True) -> dm.Run:
        """Solve it with the library."""
        model = self.name if by_name and self.name in dm.MODELS else typed(self.name)
        return dm.simulate(model, self.data if self.name == "Serre" else self.step, [self.t], tol)


_DOP853, _FACTOR = "DOP853", "DOP853, integrating factor"
_ETD4, _ETD5 = "rkstiff ETD4", "rkstiff ETD5"

SHORT = [
    Shock(
        "KdV",
        dm.Step(1, 0, 5),
        150,
        {
            1e-3: [
                Peer(_ETD4, 0.24, -558, 34, 1.145, 0.667),
                Peer(_ETD5, 0.432, -533, 34, 1.07, 0.5),
                Peer(_FACTOR, 8.1e-6, -507, 59, 0.852, 0.33),
            ],
            1e-6: [
                Peer(_ETD4, 0.0615, -1566, 51, 0.698, 0.667),
                Peer(_ETD5, 0.0754, -1541, 51, 0.671, 0.5),
            ],
        },
        Peer(_ETD5, 0.025, -2400, 80, 0.5, 0.5),
    ),
    Shock(
        "BBM",
        dm.Step(1, 0, 5),
        500,
        {
            1e-3: [
                Peer(_DOP853, 1e-7, -472, 431, 1.375, 0.8),
                Peer(_ETD5, 0.432, -722, 181, 1.201, 1.3),
            ],
            1e-6: [
                Peer(_DOP853, 3e-10, -546, 442, 0.762, 0.8),
                Peer(_ETD5, 0.0904, -796, 192, 0.828, 1.3),
            ],
        },
        Peer(_DOP853, 1e-13, -700, 500, 0.5, 0.8),
    ),
    Shock(
        "conduit",
        dm.Step(2, 1, 5),
        150,
        {
            1e-3: [Peer(_DOP853, 1e-5, -291, 265, 1.832, 1.4)],
            1e-6: [Peer(_DOP853, 1e-8, -315, 277, 1.263, 1.4)],
        },
        Peer(_DOP853, 1e-11, -380, 320, 0.8, 1.4),
    ),
    Shock(
        "Serre",
        dm.Step(1.4, 1, 5),
        200,
        {
            1e-3: [Peer(_DOP853, 1.5e-5, -327, 184, 1.262, 0.3)],
            1e-6: [Peer(_DOP853, 1.2e-8, -349, 192, 0.654, 0.3)],
        },
        Peer(_DOP853, 1e-11, -390, 230, 0.45, 0.3),
    ),
]

LONG = [
    Shock(
        "KdV",
        dm.Step(1, 0, 5),
        500,
        {1e-3: [Peer(_ETD4, 0.15, -1661, 34, 1.03, 0.667)]},
        Peer(_ETD4, 0.05, -3200, 60, 0.75, 0.667),
    ),
    Shock(
        "BBM",
        dm.Step(1, 0, 5),
        1500,
        {1e-3: [Peer(_DOP853, 1.2e-8, -1330, 1275, 1.136, 0.8)]},
        Peer(_DOP853, 1e-10, -1450, 1330, 0.8, 0.8),
    ),
    Shock(
        "conduit",
        dm.Step(2, 1, 5),
        450,
        {1e-3: [Peer(_DOP853, 6.7e-7, -857, 773, 1.7, 1.4)]},
        Peer(_DOP853, 1e-8, -920, 810, 1.3, 1.4),
    ),
    Shock(
        "Serre",
        dm.Step(1.4, 1, 5),
        600,
        {1e-3: [Peer(_DOP853, 4.4e-7, -925, 534, 1.124, 0.3)]},
        Peer(_DOP853, 5e-9, -970, 560, 0.8, 0.3),
    ),
]

_WEAK, _STRONG = dm.Step(0, 0.2, 10), dm.Step(0, 0.6, 10)
BUILT_IN = [
    Shock(
        "mkdv",
        _WEAK,
        1000,
        {2e-7: [Peer(_ETD4, 0.3, -93, 1203, 0.884, -2.16)]},
        Peer(_ETD5, 0.15, -130, 1600, 0.65, -2.16),
    ),
    Shock(
        "mkdv",
        _STRONG,
        200,
        {2e-5: [Peer(_ETD5, 0.02, -76, 595, 0.32, -3.44)]},
        Peer(_ETD4, 0.004, -100, 680, 0.28, -3.44),
    ),
    Shock(
        "nonregularized",
        _WEAK,
        1000,
        {1e-7: [Peer(_DOP853, 7e-8, -1096, 94, 0.909, -1)]},
        Peer(_DOP853, 1e-12, -1130, 450, 0.74, -1),
    ),
    Shock(
        "nonregularized",
        _STRONG,
        200,
        {1e-5: [Peer(_DOP853, 1e-6, -291, 142, 0.46, -1)]},
        Peer(_DOP853, 1e-9, -310, 230, 0.33, -1),
    ),
    Shock(
        "regularized",
        _WEAK,
        1000,
        {2e-7: [Peer(_DOP853, 6.6e-8, -96, 833, 0.85, -2)]},
        Peer(_DOP853, 1e-12, -130, 1100, 0.6, -2),
    ),
    Shock(
        "regularized",
        _STRONG,
        200,
        {1e-5: [Peer(_DOP853, 6.6e-6, -108, 241, 0.177, -2)]},
        Peer(_DOP853, 1e-10, -130, 290, 0.13, -2),
    ),
]
