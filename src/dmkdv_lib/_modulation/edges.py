"""The records of a dispersive shock's two edges, and which levels make such a shock."""

from dataclasses import dataclass

from .._common import checks


@dataclass(frozen=True)
class Edges:
    """The edges of a dispersive shock, predicted or measured.

    Attributes
    ----------
    soliton_speed
        The speed s₋ of the leading soliton.
    linear_speed
        The speed s₊ of the small-amplitude edge.
    amplitude
        How far the leading soliton stands out from the level it runs into; always positive.
        None in a fit from a dispersion relation, which does not determine it.
    wavenumber
        The wavenumber at the linear edge.
    """

    soliton_speed: float
    linear_speed: float
    amplitude: float | None
    wavenumber: float

    @property
    def width(self) -> float:
        """The rate at which the shock widens, the yardstick for errors in its speeds."""
        return abs(self.linear_speed - self.soliton_speed)


@dataclass(frozen=True)
class ShockEdges(Edges):
    """The :class:`Edges` of a shock of an :class:`Equation`, with the levels that it joins.

    Attributes
    ----------
    levels
        The levels just left and right of the shock. Beside a fan, one is the middle level.
    """

    levels: tuple[float, float]

    def __str__(self) -> str:
        amplitude = "" if self.amplitude is None else f", amplitude {self.amplitude:.5g}"
        return (
            f"levels {self.levels[0]:z.5g} -> {self.levels[1]:z.5g}: "
            f"soliton edge {self.soliton_speed:z.5g}, linear edge {self.linear_speed:z.5g}, "
            f"wavenumber {self.wavenumber:.5g}{amplitude}"
        )


def shock_levels(u_minus: float, u_plus: float) -> tuple[float, float]:
    """Return the levels, mirrored so that 0 ≤ u₋ < u₊, if they make a plain shock."""
    u_minus, u_plus = checks.level("u_minus", u_minus), checks.level("u_plus", u_plus)
    if min(u_minus, u_plus) < 0 < max(u_minus, u_plus):
        outcome = "have opposite signs, which makes a contact shock"
    elif abs(u_minus) > abs(u_plus):
        outcome = "make a rarefaction, so there is no shock"
    elif u_minus == u_plus:
        outcome = "are equal, so there is no shock"
    else:
        return abs(u_minus), abs(u_plus)
    raise ValueError(
        f"u_minus = {u_minus:g} and u_plus = {u_plus:g} {outcome}. A plain dispersive shock needs "
        "|u_minus| < |u_plus| and no change of sign; riemann(u_minus, u_plus) covers every case."
    )
