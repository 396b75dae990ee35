"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from filelock import FileLock
from numba.core.caching import FunctionCache, UserProvidedCacheLocator
from numba.extending import register_jitable

from solver._compiler import KernelCompiler, StepCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
# Reference counting is off: it costs more than the search itself. So a kernel never allocates or returns an array.
_OPTIONS = {"_nrt": False, "nogil": True, "error_model": "numpy"}
_STEP_OPTIONS = {**_OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": StepCompiler}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. Its machine code is cached on disk."""
    previous = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{SourceHashLocator.__name__}"
    try:
        compiled = numba.njit(no_cfunc_wrapper=True, pipeline_class=KernelCompiler, **_OPTIONS)(function)
        if cache_directory():
            compiled._cache = _SharedCache(function)
        return cast(Function, compiled)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = previous


def inlined(function: Function) -> Function:
    """Compile a step of a kernel. It is inlined, so records of arrays cost nothing to pass. Python cannot call it."""
    return cast(Function, numba.njit(forceinline=True, **_STEP_OPTIONS)(function))


def outlined(function: Function) -> Function:
    """Like `inlined`, for a large or rare step, where a call is cheaper than compiling another copy."""
    return cast(Function, numba.njit(**_STEP_OPTIONS)(function))


def shared(function: Function) -> Function:
    """A formula that Python applies to whole arrays, and kernels to single numbers."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


@cache
def cache_directory() -> Path | None:
    """The folder for this exact solver source, or None if there is no writable place.

    numba notices only a change to a cached function's own file, and would go on running the old version of a step
    that lives in another. Naming the folder after all the source closes that gap.
    """
    root = os.environ.get("SORTIE_CACHE_DIR") or platformdirs.user_cache_dir("sortie")
    directory = Path(root) / f"kernels-{digest_of(_PACKAGE)}"
    try:
        directory.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=directory).close()
    except OSError:
        return None
    return directory


@cache
def digest_of(package: Path) -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(package.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


class _SharedCache(FunctionCache):  # type: ignore[misc]
    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Two processes that added versions of one kernel at once could give them the same file."""
        with FileLock(Path(str(cache_directory()), "saving.lock")):
            super().save_overload(signature, compiled)


class SourceHashLocator(UserProvidedCacheLocator):  # type: ignore[misc]
    """Points numba at `cache_directory`, wherever the package is installed."""

    def get_cache_path(self) -> str:
        """Kernels from outside the solver get a folder within it, named after their own package's source."""
        source = Path(self._py_file)
        return str(Path(str(cache_directory()), "" if source.is_relative_to(_PACKAGE) else digest_of(source.parent)))

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> "SourceHashLocator":
        return cls(py_func, py_file)
