"""How PSALM uses numba: its options, and a cache that survives edits and read-only installs."""

import hashlib
import os
import stat
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core.ccallback import CFunc
from numba.core.compiler import Compiler
from numba.extending import register_jitable

from psalm.kinematics import notice
from psalm.kinematics.caching import keep_compiled, make_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent.parent
_KERNEL_SOURCES = (
    "algebra/reals.py",
    "kinematics/caching.py",
    "kinematics/compiling.py",
    "kinematics/dyads.py",
    "kinematics/kernel.py",
    "kinematics/steps.py",
    "kinematics/systems.py",
    "measures/interpreter.py",
    "measures/notes.py",
    "measures/program.py",
    "measures/roots.py",
    "measures/tracing.py",
    "synthesis/optimizer/kernels/*.py",
)

# Kernels never allocate, so they can do without reference counts. The fastmath flags keep NaN and infinity.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "fastmath": {"contract", "reassoc", "nsz"}}


run_time = cast(Callable[[int], int], np.int64)
"""Wraps a constant argument, for which numba would otherwise compile the callee again."""


class _LinkOnly(Compiler):  # type: ignore[misc]
    """Leaves a function as IR for its caller to optimize, where numba would also build machine code that never runs.

    That saves about a third of the first run's wait. It reaches into numba, so it is used only where it is tested.
    """

    def __init__(self, typing_context: Any, target_context: Any, library: Any, *rest: Any) -> None:
        library = target_context.codegen().create_library("inner")
        library._optimize_final_module = lambda: None
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        super().__init__(typing_context, target_context, library, *rest)
        self.state.targetctx.get_executable = lambda *_: [].append  # any built-in will do as the function's key


_CALLEE = {"pipeline_class": _LinkOnly} if numba.version_info.short == (0, 68) else {}


def formulas(*functions: Callable[..., Any]) -> None:
    """Let kernels call these plain functions, which stay as they are for NumPy."""
    for function in functions:
        register_jitable(error_model="numpy", _nrt=False, forceinline=True, **_CALLEE)(function)


def inner(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS, **_CALLEE)(function))


def part(function: Function) -> Function:
    """A piece of one kernel, pasted into it. Each level of real calls would compile all below it again."""
    return cast(Function, numba.njit(inline="always")(function))


def entry(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached if any folder can be written."""
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    if folder := cache_folder():
        keep_compiled(dispatcher, function, folder)
    return cast(Function, dispatcher)


def callback(function: Callable[..., Any], signature: Any) -> Any:
    """Compile a function now, for kernels to call at its `address`. Those that never do need not wait for it."""
    options = _OPTIONS | {"no_cpython_wrapper": True}
    compiled = CFunc(function, (signature.args, signature.return_type), {}, options)
    if folder := cache_folder():
        keep_compiled(compiled, function, folder)
    compiled.compile()
    return compiled


@cache
def cache_folder() -> Path | None:
    """A folder named after the kernels' source, since numba misses edits to a callee in another file."""
    sources = sorted(path for pattern in _KERNEL_SOURCES for path in _PACKAGE.glob(pattern))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    for base in _cache_bases():
        try:
            make_folder(base / digest)
            tempfile.TemporaryFile(dir=base / digest).close()
        except OSError:
            continue
        return base / digest
    return None


def _cache_bases() -> Iterator[Path]:
    for variable in ("PSALM_CACHE_DIR", "NUMBA_CACHE_DIR"):
        if chosen := os.environ.get(variable):
            yield Path(chosen)
    yield platformdirs.user_cache_path("psalm", appauthor=False)
    if hasattr(os, "getuid"):
        try:
            private = Path(tempfile.gettempdir()) / f"psalm-{os.getuid()}"
            private.mkdir(mode=0o700, exist_ok=True)
            found = private.lstat()
        except OSError:
            return
        # The cache holds code, so nobody else may be able to write there.
        if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o022:
            yield private


class _Announcer(numba.core.event.Listener):  # type: ignore[misc]
    def on_start(self, event: object) -> None:
        notice.announce(cached=cache_folder() is not None)

    def on_end(self, event: object) -> None:
        pass


numba.core.event.register("numba:compile", _Announcer())
