"""What the chapters share: checks, displays, plots and sliders.

This part needs the ``notebook`` extra: ``pip install ".[notebook]"`` in a checkout.
"""

from . import explorers, plot
from ._calculus import antiderivative, dispersion_relation
from ._checks import agree, vanishes
from ._display import show, table
from ._sliders import Explorer, Slider

__all__ = [
    "Explorer",
    "Slider",
    "agree",
    "antiderivative",
    "dispersion_relation",
    "explorers",
    "plot",
    "show",
    "table",
    "vanishes",
]
