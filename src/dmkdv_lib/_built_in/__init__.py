"""The register of models."""

import re

from .._dmkdv.closed_forms import Lattice
from .._equations.closed_forms import ContinuumModel, Model
from .mkdv import MKdV
from .nonregularized import NonRegularized
from .regularized import Regularized

__all__ = ["MODELS", "ContinuumModel", "Model", "find_model"]

_REGISTER = {model.name: model for model in (Lattice(), MKdV(), NonRegularized(), Regularized())}
_OTHER_NAMES = {"dmkdv": "lattice", "discretemkdv": "lattice", "continuummkdv": "mkdv"}

MODELS: tuple[str, ...] = tuple(_REGISTER)


def find_model(name: object) -> Model:
    """Look a model up, whatever the case, hyphens and spaces of its name."""
    key = re.sub(r"[\W_]", "", str(name).lower()).replace("ised", "ized")
    try:
        return _REGISTER[_OTHER_NAMES.get(key, key)]
    except KeyError:
        raise ValueError(f"model {name!r} is unknown; choose one of {MODELS}.") from None
