"""Compile with numba. It is slow to import, so modules that use this are imported late."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba

OPTIONS: dict[str, Any] = {"fastmath": {"contract"}, "error_model": "numpy"}


def compiled(function: Callable[..., Any], **extra: Any) -> Any:
    """Compile on the first call, and keep the code for later processes where that is possible."""
    options: dict[str, Any] = {**OPTIONS, "nogil": True, **extra}
    try:
        dispatcher = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache is writable
        return numba.njit(**options)(function)
    with suppress(AttributeError):  # these names are private; without them, numba's errors show
        cache = dispatcher._cache
        cache.load_overload = _forgiving(cache.load_overload, cache.flush)
        cache.save_overload = _forgiving(cache.save_overload, cache.flush)
    return dispatcher


def _forgiving(access: Callable[..., Any], clear: Callable[[], None]) -> Callable[..., Any]:
    """Make a failed read or write of a cache a miss, and clear its index to start afresh."""

    def attempt(*args: Any, **kwargs: Any) -> Any:
        try:
            return access(*args, **kwargs)
        except Exception:  # unpickling a damaged file can raise anything
            # After a failed write too: the index is saved first, and may now name outdated code.
            with suppress(Exception):
                clear()
            return None

    return attempt
