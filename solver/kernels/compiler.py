"""The three ways in which a function is compiled.

Left to itself, numba compiles every function alone, with a wrapper for Python, and then optimises it again inside each
caller, once for every integer width and constant that it is called with. Here only a function that Python calls becomes
machine code, together with all that it calls.
"""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

from manyways.solver.kernels import cache

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_decorating = threading.Lock()


def kernel(function: F) -> F:
    """Compile `function`. It may allocate, and it releases the GIL."""
    return cast(F, _Entry(function, {}))


def tight(function: F) -> F:
    """Compile a hot loop without reference counting, which else costs more than most loop bodies.

    It can neither allocate nor return an array, and can call only `tight` and `inline` functions.
    """
    return cast(F, _Entry(function, {"_nrt": False}))


def inline(function: F) -> F:
    """Compile a small step of a kernel into its callers. The rules of `tight` hold, and Python cannot call it."""
    return cast(F, _Callee(function, {"_nrt": False, "forceinline": True}))


def short_loops(function: F) -> F:
    """Below `kernel` or `tight`: do not unroll or vectorise its loops, nor those of the `inline` functions in it.

    For loops of one or two rounds, that would make it slower and take three times as long to compile.
    """
    function.has_short_loops = True  # type: ignore[attr-defined]
    return function


class _Entry(CPUDispatcher):  # type: ignore[misc]
    """A function as Python calls it."""

    def __init__(self, function: Callable[..., Any], options: dict[str, bool]) -> None:
        super().__init__(function, targetoptions=_OPTIONS | options | {"nogil": True}, pipeline_class=_Compiler)
        self._own_options = options
        # numba reads this setting while it enables the cache. It is put back, so a host's kernels stay where they are.
        with _decorating:
            before = numba.config.CACHE_LOCATOR_CLASSES
            numba.config.CACHE_LOCATOR_CLASSES = f"{cache.__name__}.Locator"
            try:
                self.enable_caching()
            finally:
                numba.config.CACHE_LOCATOR_CLASSES = before
        cache.tolerate_damage(self)

    @cached_property
    def _callee(self) -> "_Callee":
        return _Callee(self.py_func, self._own_options)

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self._callee)


class _Callee(CPUDispatcher):  # type: ignore[misc]
    """A function as compiled code calls it."""

    def __init__(self, function: Callable[..., Any], options: dict[str, bool]) -> None:
        options = _OPTIONS | options | {"no_cpython_wrapper": True}  # type: ignore[assignment]
        super().__init__(function, targetoptions=options, pipeline_class=_Compiler)

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Every integer arrives as a signed one of 64 bits, unless it is an unsigned one of 64."""
        widened = [
            types.int64 if isinstance(each, types.Integer) and each != types.uint64 else types.unliteral(each)
            for each in arguments
        ]
        return super().get_call_template(tuple(widened), keywords)


class _Compiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        kind = _CalleeLibrary if self.state.flags.no_cpython_wrapper else _Library
        library = self.state.library = kind(self.state.targetctx.codegen(), function.__qualname__)
        library.has_short_loops = getattr(function, "has_short_loops", False)
        library.enable_object_caching()
        return super().compile_extra(function)


class _Library(JITCodeLibrary):  # type: ignore[misc]
    has_short_loops = False

    def add_ir_module(self, module: Any) -> None:
        """The attribute is set before LLVM parses the module, as llvmlite 0.46 puts it in the wrong place after."""
        for function in module.functions if self.has_short_loops else ():
            if not function.is_declaration:
                function.attributes.add("optsize")
        super().add_ir_module(module)


class _CalleeLibrary(_Library):
    """Code that its callers optimise. Should numba rename these methods, compiling merely takes longer."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._final_module.data_layout

    def _optimize_final_module(self) -> None:
        if not hasattr(self, "_get_module_for_linking"):
            super()._optimize_final_module()
            return
        self._finalized = True
        self._get_module_for_linking()  # makes the copy that callers link, and keeps it
        self._finalized = False
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # for which LLVM makes no machine code
