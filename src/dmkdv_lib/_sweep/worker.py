"""One call of a sweep in another process, made as the caller would have made it."""

import importlib
import os
import pickle
import random
import sys
import traceback
import warnings
from collections.abc import Callable
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from .._common import progress
from .state import State

# Every core has a worker already, so threads of their own would only fight for them.
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}
STALE = b""  # the answer of a worker whose copy of the function differs from the caller's
SHARED_GENERATOR = "the calls share a random generator (sweep over seeds or rng.spawn(count))"


class Outcome(NamedTuple):
    """What a call did."""

    result: Any = None
    error: Any = None
    trace: str = ""
    warned: tuple[tuple[Any, str, int], ...] = ()  # with the file and line of each
    generators: tuple[Any, ...] = ()  # the new states of those in the value


class Surroundings(NamedTuple):
    """The settings of a process that a long-lived worker has to follow."""

    folder: str
    path: list[str]
    environment: dict[str, str]
    float_errors: Any
    precision: int

    @classmethod
    def here(cls) -> "Surroundings":
        """Return those of this process."""
        precision = sys.modules["mpmath"].mp.prec if "mpmath" in sys.modules else 53
        return cls(os.getcwd(), sys.path[:], os.environ | ONE_THREAD, np.geterr(), precision)

    def adopt(self) -> None:
        """Make them those of this process."""
        os.chdir(self.folder)
        sys.path[:] = self.path
        importlib.invalidate_caches()
        for name in os.environ.keys() - self.environment.keys():
            del os.environ[name]
        os.environ.update(self.environment)
        np.seterr(**self.float_errors)
        if "mpmath" in sys.modules or self.precision != 53:
            importlib.import_module("mpmath").mp.prec = self.precision


class _Portable:
    """Pickles as an exception, even one whose `__init__` does not take its own `args`."""

    def __init__(self, exception: Any) -> None:
        self.exception = exception

    def __reduce__(self) -> tuple[Any, ...]:
        kind, recipe = type(self.exception), self.exception.__reduce__()
        if isinstance(kind.__reduce__, FunctionType):  # the class knows best
            return recipe
        return _rebuilt, (kind, recipe[1], vars(self.exception))


def _rebuilt(kind: Any, arguments: tuple[Any, ...], attributes: dict[str, Any]) -> Any:
    builtin = next(base for base in kind.__mro__ if base.__module__ == "builtins")
    exception = builtin.__new__(kind, *arguments)
    builtin.__init__(exception, *arguments)
    vars(exception).update(attributes)
    return exception


def _randomness(generators: list[Any]) -> float:
    return State([generators, np.random.get_state(legacy=False), random.getstate()]).checksum


def call(function: Callable[[Any], Any], value: Any, parent: int) -> Outcome | str:
    """Call `function`; return what it did, or why the caller has to make the call itself."""
    token = progress.hidden.set(True)
    try:
        if os.getpid() == parent:
            return Outcome(function(value))
        shared, own = State(function).generators, State(value).generators
        before = _randomness(shared)
        # Nobody reads a worker's stderr, so its warnings travel back with the result.
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                outcome = Outcome(function(value))
            except Exception as error:
                outcome = Outcome(error=_Portable(error), trace=traceback.format_exc())
        if _randomness(shared) != before:
            return SHARED_GENERATOR
        return outcome._replace(
            warned=tuple((_Portable(one.message), one.filename, one.lineno) for one in caught),
            generators=tuple(generator.__getstate__() for generator in own),
        )
    finally:
        progress.hidden.reset(token)


def call_pickled(
    surroundings: Surroundings, function: bytes, checksum: float, value: bytes
) -> bytes:
    """Do as `call`, if `function` is the caller's and the call leaves it so.

    Only bytes cross, since whatever fails to unpickle on the way would break the pool.
    """
    import cloudpickle

    cause = "a worker cannot load the function or a value"
    try:
        surroundings.adopt()
        work = pickle.loads(function)
        if State(work).checksum != checksum:
            return STALE
        outcome = call(work, pickle.loads(value), parent=-1)
        if isinstance(outcome, Outcome) and State(work).checksum != checksum:
            outcome = "the function changes something that it can reach, such as a list or a cache"
        cause = "a result, a warning or an error cannot be pickled"
        return cloudpickle.dumps(outcome)
    except Exception as error:
        return pickle.dumps(f"{cause} ({error!a})")
