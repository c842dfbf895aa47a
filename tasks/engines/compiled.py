"""Compiling a kernel with numba, at the moment when it is first needed.

A kernel is a plain function of arrays and numbers, in a module that does not import numba.
Importing numba and loading a kernel take half a second, which a run that needs none must not pay.
"""

import functools
import threading
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_COMPILING = threading.Lock()


def compiled(
    kernel: Callable[Arguments, Result], *helpers: Callable[..., object], allocates: bool = True
) -> Callable[Arguments, Result]:
    """Return `kernel` as machine code, which releases the GIL so that threads can share the work.

    `helpers` are the plain functions that it calls. Keep them in the kernel's own module: the cache
    on disk is renewed only when that file changes. The arithmetic keeps the order in which it is
    written, so the kernel gives the same digits in any thread.
    A kernel that never `allocates` an array is spared the counting of references to its arguments.
    """
    with _COMPILING:
        return cast(Callable[Arguments, Result], _compile(kernel, helpers, allocates))


@functools.cache
def _compile(
    kernel: Callable[..., object], helpers: tuple[Callable[..., object], ...], allocates: bool
) -> object:
    import numba

    for helper in helpers:
        _register(helper, allocates)
    # NumPy's error model has no test for a division by zero, which would keep a loop scalar.
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": allocates}
    try:
        return numba.njit(cache=True, **options)(kernel)
    except RuntimeError:
        # No folder can hold the cache, as in a read-only install: each process compiles anew.
        return numba.njit(**options)(kernel)


@functools.cache
def _register(helper: Callable[..., object], allocates: bool) -> None:
    import numba.extending

    extending: Any = numba.extending
    extending.register_jitable(error_model="numpy", forceinline=True, _nrt=allocates)(helper)
