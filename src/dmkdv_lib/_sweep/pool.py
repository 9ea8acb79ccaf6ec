"""Run one function over many parameter values, in parallel."""

import atexit
import math
import os
import pickle
import sys
import warnings
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from types import ModuleType
from typing import Any, TypeVar

from .._common.progress import Progress
from . import worker
from .state import State
from .worker import Outcome

Value = TypeVar("Value")
Result = TypeVar("Result")
Outcomes = Generator[Outcome | str, None, None]  # a string says why the workers cannot go on

_GRACE = 0.2  # seconds to wait for needless calls, since new workers take longer to start
_IDLE_SECONDS = 10  # after these a worker exits, to free its memory
_DIFFERS = "a worker's copy of the function differs, as when a module differs from its file"
_FILTERED = "a filter turns one of the function's warnings into an error"
# The pool between two sweeps, with the spec of each module, which a reload renews. A sweep takes
# it out, so threads never share one. The key is the process, since a fork's copy is of no use.
_idle: dict[int, tuple[Any, dict[str, object]]] = {}
atexit.register(_idle.clear)  # any later, loky finds its own imports gone and prints an error


class WorkerTraceback(Exception):
    """Shows, above an error from another process, where it was raised."""


def sweep(
    function: Callable[[Value], Result], values: Iterable[Value], executor: Executor | None = None
) -> list[Result]:
    """Return ``[function(value) for value in values]``, computed on all cores.

    By default the work goes to one process a core; lambdas and functions defined in a
    notebook are fine. The workers follow reloaded modules, the current folder, ``sys.path``
    and the environment. Warnings arrive in order, and the first error is raised.

    Where workers would give another answer, the remaining values are computed here, in turn,
    with a ``RuntimeWarning`` that names the cause:

    - `function` draws from a random generator that the calls share, NumPy's global one
      included. To keep all cores busy, sweep over seeds or over ``rng.spawn(count)``.
    - It changes something that it can reach, such as a list, a counter or a cache.
    - It uses a module of yours that differs from its file, as after ``config.size = 3``.
    - It, a value or a result cannot be pickled.
    - It catches a warning that your filters turn into an error.

    A call that a worker had begun is then made again, so it may write a file twice. Not seen
    are changes inside installed packages, or in modules imported within `function`. Changes
    that it makes to its argument are lost, unless that is a random generator.

    Any :class:`concurrent.futures.Executor` can take the place of the workers, and is left
    open. Its processes are checked for shared generators only. Its threads draw from a global
    generator, such as ``np.random.normal``, in no fixed order.

    Examples
    --------
    >>> def peak(u_plus):
    ...     return dm.simulate("lattice", dm.Step(0, u_plus), t=100).u.max()
    >>> np.round(dm.sweep(peak, [0.4, 0.6]), 1)
    array([0.8, 1.4])
    """
    values = list(values)
    state, own = State(function), [State(value).generators for value in values]
    drawn = [id(generator) for generators in own for generator in generators]
    shared = len(set(drawn)) < len(drawn) or not set(drawn).isdisjoint(map(id, state.generators))
    if shared or (state.generators and isinstance(executor, ThreadPoolExecutor)):
        outcomes: Outcomes = (cause for cause in [worker.SHARED_GENERATOR])
    elif executor is None:
        outcomes = _from_workers(function, state.checksum, values)
    else:
        outcomes = _from_executor(function, values, executor)

    results: list[Result] = []
    registry: dict[Any, Any] = {}
    here = False
    with closing(outcomes), Progress() as progress:
        for value, generators in zip(values, own, strict=True):
            try:
                outcome = None if here else next(outcomes)
                if not (isinstance(outcome, Outcome) and _warned(outcome, registry)):
                    outcomes.close()
                    here, failed = True, outcome
                    if isinstance(failed, str):
                        _announce(len(results), len(values), failed)
                    outcome = worker.call(function, value, os.getpid())
                    assert isinstance(outcome, Outcome)
                    if isinstance(failed, Outcome):  # only now, lest it hide that warning's error
                        _announce(len(results), len(values), _FILTERED)
                for generator, drawn_to in zip(generators, outcome.generators, strict=False):
                    generator.__setstate__(drawn_to)  # type: ignore[union-attr]
                if outcome.error is not None:
                    raise outcome.error from WorkerTraceback("\n" + outcome.trace)
            except Exception as error:
                error.add_note(f"in sweep(), at the value {value!a}")
                raise
            results.append(outcome.result)
            progress.report(f"{len(results)} of {len(values)}", len(results) / len(values))
    return results


def _announce(done: int, count: int, cause: str) -> None:
    message = (
        f"sweep() computes {count - done} of {count} values in this process, one by one, because "
        f"{cause}. Any call that a worker had begun is made again."
    )
    warnings.warn(message, RuntimeWarning, stacklevel=3)


def _warned(outcome: Outcome, registry: dict[Any, Any]) -> bool:
    """Repeat a call's warnings; return False if a filter would have made one an error in it."""
    try:
        for message, file, line in outcome.warned:
            modules = list(sys.modules.items())
            names = [name for name, module in modules if _attribute(module, "__file__") == file]
            if names and file != worker.__file__:
                warnings.warn_explicit(message, type(message), file, line, names[0], registry)
            else:  # from a notebook or a lambda, or meant for the function's caller
                warnings.warn(message, stacklevel=3)
    except Warning:
        return False
    return True


def _attribute(module: object, name: str) -> object:
    """Read a module's attribute without waking a lazy module."""
    return (
        object.__getattribute__(module, "__dict__").get(name)
        if issubclass(type(module), ModuleType)
        else None
    )


def _from_executor(
    function: Callable[[Any], Any], values: list[Any], executor: Executor
) -> Outcomes:
    futures = [executor.submit(worker.call, function, value, os.getpid()) for value in values]
    try:
        for future in futures:
            yield future.result()
    finally:
        for future in futures:
            future.cancel()


def _take_pool() -> tuple[Any, dict[str, object]]:
    """Return the idle pool if it is alive and up to date, or a new one; and its modules' specs."""
    from loky import ProcessPoolExecutor

    imports = {name: _attribute(module, "__spec__") for name, module in list(sys.modules.items())}
    pool, known = _idle.pop(os.getpid(), (None, {}))
    if pool is not None:
        if all(known.get(name, spec) is spec for name, spec in imports.items()):
            with suppress(BrokenExecutor):  # a worker has died
                pool.submit(int).result()
                return pool, known | imports
        pool.shutdown(wait=False, kill_workers=True)
    return ProcessPoolExecutor(timeout=_IDLE_SECONDS, env=worker.ONE_THREAD), imports


def _from_workers(function: Callable[[Any], Any], checksum: float, values: list[Any]) -> Outcomes:
    import cloudpickle

    if math.isnan(checksum):
        yield "the function reaches data that is nested too deeply to compare with a worker's copy"
        return
    try:
        work, *arguments = map(cloudpickle.dumps, [function, *values])
    except Exception as error:
        yield f"the function or a value cannot be pickled ({error!a})"
        return
    pool, imports = _take_pool()
    task = worker.call_pickled, worker.Surroundings.here(), work, checksum
    futures: list[Future[bytes]] = []
    stale = False
    try:
        futures.extend(pool.submit(*task, argument) for argument in arguments)
        for future in futures:
            answer = future.result()
            stale = answer == worker.STALE
            try:
                outcome = _DIFFERS if stale else pickle.loads(answer)
            except Exception as error:
                outcome = f"a result, a warning or an error cannot be unpickled ({error!a})"
            yield outcome
    finally:
        if stale or wait(futures, _GRACE).not_done:
            pool.shutdown(wait=False, kill_workers=True)
        else:
            _idle[os.getpid()] = pool, imports
