"""Open what earlier releases pickled.

A pickle names the module of each class and function in it. Those that have since gone are stood in
for here, by modules that hold nothing else.
"""

import sys
from collections.abc import Mapping
from types import ModuleType
from typing import Any, Self

# A public name is today's object of that name. Any other was part of a cache.
_MOVED = {
    "_equation": "Equation Term",
    "_models.mkdv": "MKdV",
    "_models.nonregularized": "NonRegularized",
    "_models.regularized": "Regularized",
    "_simulate": "simulate",
    "_theory.dispersion": "Dispersion",
    "_theory.edges": "Edges ShockEdges",
    "_theory.elliptic": "Waves",
    "_theory.fitting": "fit_dsw soliton_speed",
    "_theory.lattice_wave": "LatticeWave",
    "_theory.linear": "frequency group_velocity",
    "_theory.periodic_wave": "PeriodicWave _Orbit",
    "_theory.riemann": "RiemannSolution Zone rarefaction riemann",
    "_theory.scattering.caveats": "Caveat",
    "_theory.scattering.prediction": "Prediction",
    "_theory.scattering.problem": "Problem",
    "_theory.scattering.rays": "Origins",
    "_theory.scattering.solution": "Breather Scattering Soliton scatter",
    "_theory.scattering.tables": "Table",
    "_theory.scattering.trains": "Train",
    "_theory.scattering.zones": "ScatteredContact ScatteredShock Travellers",
    "_theory.shock": "Shock",
    "_theory.simple_wave": "FittingWarning",
}


class _Cached:
    """Takes in a private object of any class, for its owner to read from or drop."""

    def __new__(cls, *_: object) -> Self:
        return super().__new__(cls)


def install(public: Mapping[str, Any]) -> None:
    """Make the old addresses lead to the `public` objects."""
    for address, names in _MOVED.items():
        module = ModuleType(f"{__package__}.{address}")
        vars(module).update({name: public.get(name, _Cached) for name in names.split()})
        sys.modules[module.__name__] = module
