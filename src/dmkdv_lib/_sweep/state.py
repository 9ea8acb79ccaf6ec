"""Sum up all that a function can reach, to see whether a copy in another process is the same."""

import dataclasses
import dis
import marshal
import os
import random
import sys
import zlib
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

Generator = np.random.BitGenerator | np.random.RandomState | random.Random

_LIBRARIES = tuple(
    os.path.dirname(path) + os.sep for path in (os.__file__, os.path.dirname(__file__))
)


class State:
    """A checksum of `root`, and the random generators in it.

    The walk follows closures, attributes, and the globals and modules that the user's own code
    names. Installed packages count by name only, as their globals are mostly caches.
    """

    def __init__(self, root: object) -> None:
        self.checksum: float
        self.generators: list[Generator] = []
        self._seen: dict[int, tuple[object, int]] = {}  # holding the object keeps its id taken
        try:
            self.checksum = self._sum(root)
        except RecursionError:  # too deep to vouch for, so equal to nothing
            self.checksum = float("nan")

    def _sum(self, item: Any) -> int:
        if type(item) is np.ndarray and not item.dtype.hasobject:
            return zlib.crc32(item.tobytes(), self._sum((item.dtype.str, item.shape)))
        if type(item) in (int, float, complex, bool, str, bytes, type(None)):
            return zlib.crc32(marshal.dumps(item, 2))
        if id(item) not in self._seen:
            self._seen[id(item)] = item, 0
            if isinstance(item, Generator):
                self.generators.append(item)
            if isinstance(item, set | frozenset):
                sums = sorted(map(self._sum, item))
            elif type(item) in (list, tuple) and set(map(type, item)) <= {int, float}:
                sums = list(item)
            else:
                sums = list(map(self._sum, _parts(item)))
            self._seen[id(item)] = item, zlib.crc32(marshal.dumps(sums, 2))
        return self._seen[id(item)][1]


def _is_own(file: str | None) -> bool:
    """Tell the user's code from an installed package's."""
    return bool(file and not file.startswith(_LIBRARIES) and "-packages" + os.sep not in file)


def _parts(item: Any) -> Any:
    if type(item) in (list, tuple):
        return item
    if type(item) is dict:
        return [part for pair in item.items() for part in pair]
    if isinstance(item, CodeType):
        return item.co_code, item.co_names, item.co_consts
    if isinstance(item, ModuleType):
        return [item.__name__]
    if isinstance(item, FunctionType):
        return _function_parts(item)
    if isinstance(item, type):
        module = None if item.__module__ == "__main__" else sys.modules.get(item.__module__)
        if module and not _is_own(getattr(module, "__file__", None)):
            return [item.__name__]
        kept = {
            name: member
            for name, member in sorted(vars(item).items())
            if not name.startswith(("__", "_abc_")) or isinstance(member, FunctionType)
        }
        return item.__bases__, kept
    if isinstance(item, property):
        return [item.fget]
    with suppress(Exception):  # what cannot be taken apart, such as an open file, counts by type
        if callable(item) and hasattr(item, "__wrapped__"):  # cached or compiled
            return [item.__wrapped__]
        if hasattr(item, "__dataclass_params__") and item.__dataclass_params__.frozen:
            fields = [getattr(item, field.name) for field in dataclasses.fields(item)]
            return type(item), fields  # and not its cached properties
        recipe = item.__reduce_ex__(4)
        if isinstance(recipe, str):
            return [recipe]
        return *recipe[:3], *(list(entries or ()) for entries in recipe[3:5])
    return [type(item)]


def _function_parts(function: FunctionType) -> list[Any]:
    code, reached = function.__code__, []
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not yet assigned
            reached.append(cell.cell_contents)
    module_name, file = map(function.__globals__.get, ("__name__", "__file__"))
    if file and module_name != "__main__" and not _is_own(file):
        return [code.co_name, reached]
    steps = _instructions(code)
    names = sorted({step.argval for step in steps if step.opcode in dis.hasname})
    for name in sorted({step.argval for step in steps if step.opname.endswith("_GLOBAL")}):
        reached.append(function.__globals__.get(name))
    modules = [item for item in reached if isinstance(item, ModuleType)]
    for module in modules:  # grows, for package.module.name
        if _is_own(getattr(module, "__file__", None) or "".join(getattr(module, "__path__", ""))):
            found = [vars(module)[name] for name in names if name in vars(module)]
            reached += found
            modules += [one for one in found if isinstance(one, ModuleType) and one not in modules]
    return [code, function.__defaults__, function.__kwdefaults__, vars(function), reached]


def _instructions(code: CodeType) -> list[dis.Instruction]:
    inner = [const for const in code.co_consts if isinstance(const, CodeType)]
    return [*dis.get_instructions(code), *(one for part in inner for one in _instructions(part))]
