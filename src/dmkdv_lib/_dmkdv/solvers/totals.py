"""The lattice's mass and momentum. Summed with NumPy, they would cost as much as the solution."""

import math

from ..._common.checks import Array
from ..._common.compile import compiled


@compiled
def log_of_product(u: Array) -> complex:
    """Return Σ log(1 + iu), with one logarithm for some hundreds of sites."""
    total, real, imag = 0j, 1.0, 0.0
    half_turns = 0
    for site in range(u.size):
        # The product is kept in the right half plane; each factor turns it by less than π/2.
        real, imag = real - imag * u[site], imag + real * u[site]
        if real < 0:
            half_turns += 1 if imag > 0 else -1
            real, imag = -real, -imag
        if real > 1e100 or site == u.size - 1:
            total += complex(math.log(math.hypot(real, imag)), math.atan2(imag, real))
            real, imag = 1.0, 0.0
    return total + 1j * math.pi * half_turns
