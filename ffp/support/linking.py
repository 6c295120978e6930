"""Has numba optimise a kernel and its helpers once, as a whole.

By itself it optimises each helper and makes machine code of it, and then does both again within
every function above it, with which the first command takes 80% longer (`make bench BENCH=tricks`).
This extends numba's private classes, so its version is bounded.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """The passes over the whole module include these."""
        module.data_layout = self._codegen._data_layout


class _HelperLibrary(_Library):
    """Only holds a function's LLVM code, until a kernel links it in."""

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        raise TypeError(f"{self.name} is @inlined, so only a @kernel can call it")


class _KernelLibrary(_Library):
    _linking_libraries: list[Any]

    def finalize(self) -> None:
        exported = {f.name for f in self._final_module.functions if not f.is_declaration}
        needed = list(dict.fromkeys(self._linking_libraries))
        for library in needed:  # it grows, by the helpers' helpers
            if isinstance(library, _HelperLibrary):
                self._final_module.link_in(library._final_module, preserve=True)
                needed += [
                    each for each in dict.fromkeys(library._linking_libraries) if each not in needed
                ]
        for function in self._final_module.functions:
            if not function.is_declaration and function.name not in exported:
                function.linkage = "internal"
        self._linking_libraries = [each for each in needed if not isinstance(each, _HelperLibrary)]
        super().finalize()


class KernelCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _KernelLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class HelperCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx
        self.state.library = _HelperLibrary(context.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        result = super().compile_extra(function)
        # numba knows a compiled function by a built-in callable. Python never calls a helper.
        key = object().__sizeof__
        context.insert_user_function(key, result.fndesc, [result.library])
        return result._replace(entry_point=key)
