"""The three ways in which a function is compiled."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from manyways.solver.kernels import cache

F = TypeVar("F", bound=Callable[..., Any])

_decorating = threading.Lock()


def kernel(function: F) -> F:
    """Compile `function`. It may allocate, and it releases the GIL."""
    return _cached(function)


def tight(function: F) -> F:
    """Compile a hot loop without reference counting, which else costs more than most loop bodies.

    It can neither allocate nor return an array, and can call only `tight` and `inline` functions.
    """
    return _cached(function, _nrt=False)


def inline(function: F) -> F:
    """Compile a small step of a kernel into its callers. The rules of `tight` hold, and Python cannot call it."""
    options = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(error_model="numpy", **options)(function))


def _cached(function: F, **options: bool) -> F:
    # numba reads this setting while it decorates. It is put back, so a host's own kernels stay where they are.
    with _decorating:
        before = numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = f"{cache.__name__}.Locator"
        try:
            compiled = numba.njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
            return cast(F, cache.tolerate_damage(compiled(function)))
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = before
