"""Measure a dispersive shock in a simulation, from the field alone."""

from .._common import checks
from .._equations.equation import fast_paths
from .._modulation.edges import Edges
from .._run import Run, equation_of
from .general import measure_general


def measure_dsw(run: Run, levels: tuple[float, float] | None = None) -> Edges:
    """Measure the edges of the dispersive shock in a simulation.

    The soliton edge is the leading crest, apart from solitons that have outrun the shock. The
    linear edge is where the size of the waves extrapolates to zero. They are followed from halfway
    through the run. No predicted speed is used, and both approach their limits slowly.

    On the lattice, a sharp jump of 0.3 or more and t = 4000 bring them within 1% and 2% of the
    shock's width. The linear edge of a young shock is followed from the start, which must then be a
    step. If the step is smooth, that edge can be 15% of the width too far left.

    Without integrability, a strong shock's envelope can end in a thin point beyond the extrapolated
    edge. For the non-regularized model from 0, Whitham's equations put that point 6% of the width
    further out at 0.4, and 11% at 0.6. So look at the waves too.

    For an :class:`Equation`, or for :meth:`Run.from_arrays`, the shock may run either way, point
    up or down, and stand beside a fan. The result is a :class:`ShockEdges`, with the levels that
    were found. Its amplitude is None if the soliton is too narrow for the grid to show its top.

    Parameters
    ----------
    run
        A simulation of any model or equation.
    levels
        The levels left and right of the shock, to pick the leftmost one that joins them. The
        built-in models need them unless they are those at the far ends, as for a :class:`Box`.
        Other runs need them only if they hold several shocks.

    Raises
    ------
    ValueError
        If there is no plain shock, it has too few oscillations, or its waves do not die out.

    Warns
    -----
    AccuracyWarning
        If the shock is the non-regularized model's, and strong enough to end in such a point.

    Examples
    --------
    >>> run = dm.simulate("lattice", dm.Step(0, 0.5), t=2000, tol=1e-4)
    >>> edges = dm.measure_dsw(run)
    >>> round(edges.soliton_speed, 2), round(edges.linear_speed, 2), round(edges.amplitude, 2)
    (-2.32, -1.5, 1.12)
    """
    if levels is not None:
        pair = checks.real_array("levels", levels)
        if pair.shape != (2,) or pair[0] == pair[1]:
            raise ValueError("levels must be two different numbers, (left, right).")
        levels = float(pair[0]), float(pair[1])
    if hasattr(run, "data_vars"):
        run = Run.from_xarray(run)
    return (fast_paths(equation_of(run)).measure_dsw or measure_general)(run, levels)
