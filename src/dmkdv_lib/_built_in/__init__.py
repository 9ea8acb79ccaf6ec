"""The four built-in models: each an equation, with fast paths from the layers below."""

from functools import partial

from .._dmkdv.closed_forms import Lattice
from .._dmkdv.solvers import lattice_solver
from .._equations.closed_forms import ClosedForms, ContinuumForms
from .._equations.equation import add_built_in
from .._equations.fast_paths import FastPaths, Look
from . import fitting, measuring, simulating
from .mkdv import MKdV
from .nonregularized import NonRegularized
from .regularized import Regularized


def _add(forms: ClosedForms, own: FastPaths, *other_names: str) -> str:
    paths = own._replace(
        frequency=forms.frequency,
        group_velocity=forms.group_velocity,
        fit_dsw=partial(fitting.fit, forms),
        soliton_speed=partial(fitting.soliton_speed, forms),
        measure_dsw=partial(measuring.measure, forms),
    )
    drawn = Look(forms.label, forms.colour, forms.dashes, forms.soliton_speed(0, 0))
    names = [forms.name, *other_names]
    add_built_in(names, forms.text, is_lattice=forms.is_lattice, paths=paths, drawn=drawn)
    return forms.name


def _add_continuum(forms: ContinuumForms, *other_names: str) -> str:
    solver = partial(simulating.ContinuumSolver, forms)
    return _add(forms, FastPaths(solver=solver, well=forms), *other_names)


MODELS: tuple[str, ...] = (
    _add(Lattice(), FastPaths(solver=lattice_solver), "dmkdv", "discretemkdv"),
    _add_continuum(MKdV(), "continuummkdv"),
    _add_continuum(NonRegularized()),
    _add_continuum(Regularized()),
)
