"""Small waves on a constant level."""

from numpy.typing import ArrayLike

from .._built_in import find_model
from .._common.checks import Array, real_pair


def frequency(model: str, u: ArrayLike, k: ArrayLike) -> Array:
    """Return the frequency ω of a small wave exp(i(kn − ωt)) on the level `u`.

    Examples
    --------
    >>> float(dm.frequency("lattice", 0, np.pi / 2))
    -2.0
    """
    return find_model(model).frequency(*real_pair(u=u, k=k))


def group_velocity(model: str, u: ArrayLike, k: ArrayLike) -> Array:
    """Return ∂ω/∂k, the speed of a packet of small waves on the level `u`.

    Examples
    --------
    >>> dm.group_velocity("mKdV", 0, [0, 1]).round(12)
    array([-2., -1.])
    """
    return find_model(model).group_velocity(*real_pair(u=u, k=k))
