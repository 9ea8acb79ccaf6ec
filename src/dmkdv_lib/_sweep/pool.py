"""Run one function over many parameter values, in parallel."""

import os
import pickle
import sys
import warnings
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import closing
from types import ModuleType
from typing import Any, TypeVar

from .._common.progress import Progress
from . import worker
from .state import State
from .worker import Outcome

Value = TypeVar("Value")
Result = TypeVar("Result")
Outcomes = Generator[Outcome, None, None]

_GRACE = 0.2  # seconds to wait for needless calls, since new workers take longer to start
_imports: dict[str, object] = {}  # the spec of each module at the last sweep; a reload renews it


class WorkerTraceback(Exception):
    """Shows, above an error from another process, where it was raised."""


def sweep(
    function: Callable[[Value], Result], values: Iterable[Value], executor: Executor | None = None
) -> list[Result]:
    """Return ``[function(value) for value in values]``, computed on all cores.

    By default the work goes to one process a core; lambdas and functions defined in a
    notebook are fine. The workers follow reloaded modules, the current folder, ``sys.path``
    and the environment. Warnings arrive in order, and the first error is raised.

    Where workers would give another answer, the remaining values are computed here, in turn:

    - `function` draws from a random generator that the calls share, NumPy's global one
      included. To keep all cores busy, sweep over seeds or over ``rng.spawn(count)``.
    - It changes something that it can reach, such as a list, a counter or a cache.
    - It uses a module of yours that differs from its file, as after ``config.size = 3``.
    - It, a value or a result cannot be pickled.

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
    if shared or not values or (state.generators and isinstance(executor, ThreadPoolExecutor)):
        outcomes: Outcomes = (outcome for outcome in list[Outcome]())
    elif executor is None:
        outcomes = _from_workers(function, state.checksum, values)
    else:
        outcomes = _from_executor(function, values, executor)

    results: list[Result] = []
    registry: dict[Any, Any] = {}
    with closing(outcomes), Progress() as progress:
        for value, generators in zip(values, own, strict=True):
            try:
                outcome = next(outcomes, None)
                if outcome is None or not _warned(outcome, registry):
                    outcomes.close()
                    outcome = worker.call(function, value, os.getpid())
                    assert outcome is not None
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
            if (outcome := future.result()) is None:
                return
            yield outcome
    finally:
        for future in futures:
            future.cancel()


def _from_workers(function: Callable[[Any], Any], checksum: float, values: list[Any]) -> Outcomes:
    import cloudpickle
    from loky import get_reusable_executor

    try:
        work, *arguments = map(cloudpickle.dumps, [function, *values])
    except Exception:
        return
    imports = {name: _attribute(module, "__spec__") for name, module in list(sys.modules.items())}
    reloaded = any(_imports.get(name, spec) is not spec for name, spec in imports.items())
    _imports.update(imports)
    pool = get_reusable_executor(env=worker.ONE_THREAD, reuse=False if reloaded else "auto")
    task = worker.call_pickled, worker.Surroundings.here(), work, checksum
    futures: list[Future[bytes]] = []
    stale = False
    try:
        futures.extend(pool.submit(*task, argument) for argument in arguments)
        for future in futures:
            answer = future.result()
            stale = answer == worker.STALE
            try:
                outcome = None if stale else pickle.loads(answer)
            except Exception:
                return
            if outcome is None:
                return
            yield outcome
    finally:
        if stale or wait(futures, _GRACE).not_done:
            pool.shutdown(wait=False, kill_workers=True)
