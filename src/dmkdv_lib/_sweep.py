"""Run one function over many parameter values, in parallel."""

import os
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, as_completed
from typing import TypeVar

from . import _progress

Value = TypeVar("Value")
Result = TypeVar("Result")

# Every core has a worker already, so threads of their own would only fight for them.
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}


def _task(
    function: Callable[[Value], Result], value: Value, parent: int
) -> tuple[Result, list[Warning | str]]:
    token = _progress.hidden.set(True)
    try:
        if os.getpid() == parent:
            return function(value), []
        # Nobody reads a worker's stderr, so its warnings travel back with the result.
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            return function(value), [warning.message for warning in caught]
    finally:
        _progress.hidden.reset(token)


def sweep(
    function: Callable[[Value], Result], values: Iterable[Value], executor: Executor | None = None
) -> list[Result]:
    """Return ``[function(value) for value in values]``, computed on all cores.

    By default the work goes to one process a core; lambdas and functions defined in a
    notebook are fine. Any :class:`concurrent.futures.Executor` can take their place, and is
    left open. A long sweep shows its progress. The first error stops the sweep and is raised.

    Examples
    --------
    >>> def peak(u_plus):
    ...     return dm.simulate("lattice", dm.Step(0, u_plus), t=100).u.max()
    >>> np.round(dm.sweep(peak, [0.4, 0.6]), 1)
    array([0.8, 1.4])
    """
    from loky import get_reusable_executor

    values = list(values)
    pool = executor or get_reusable_executor(env=_ONE_THREAD)
    futures = [pool.submit(_task, function, value, os.getpid()) for value in values]
    try:
        with _progress.Progress() as progress:
            for done, future in enumerate(as_completed(futures), start=1):
                if error := future.exception():
                    error.add_note(f"in sweep(), at the value {values[futures.index(future)]!r}")
                for message in future.result()[1]:
                    warnings.warn(message, stacklevel=2)
                progress.report(f"{done} of {len(values)}", done / len(values))
    except BaseException:
        if executor is None:
            pool.shutdown(wait=False, kill_workers=True)  # type: ignore[call-arg]
        else:
            for future in futures:
                future.cancel()
        raise
    return [future.result()[0] for future in futures]
