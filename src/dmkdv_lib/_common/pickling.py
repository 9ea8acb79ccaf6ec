"""Keep caches out of pickles, where they would pin the library's private structure."""

from functools import cached_property
from typing import Any


class PickledWithoutCaches:
    """A class whose cached properties are not stored, and are dropped if they once were."""

    def _uncached(self, state: dict[str, Any]) -> dict[str, Any]:
        return {
            name: value
            for name, value in state.items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    def __getstate__(self) -> dict[str, Any]:
        return self._uncached(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(self._uncached(state))
