"""Machine code on disk, used only if it is whole and was made from the code that is loaded.

Numba's own cache watches one file's date and not the callees, and trusts whatever bytes it finds.
"""

import hashlib
import pickle
import secrets
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from .fingerprint import fingerprint

# The newest Numba that is known to load machine code without its compiler.
_LAST_TRIED = (0, 68)
_SEAL_BYTES = hashlib.sha256().digest_size


class CompileCache(FunctionCache):
    """One file for each signature: a seal, which is a hash of the fingerprint and the code, then the code."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        super().__init__(function)
        self._function = function
        self._toolchain = repr((options, numba.__version__, np.__version__, numba.config.BOUNDSCHECK))
        self._fingerprint: bytes | None = None

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._fingerprint = fingerprint(self._function)
        try:
            stored = self._path(signature, context.codegen()).read_bytes()
        except OSError:
            return None
        seal, code = stored[:_SEAL_BYTES], stored[_SEAL_BYTES:]
        if seal != self._seal(code):
            return None
        if numba.version_info.short <= _LAST_TRIED:
            # Refreshing would import all the compiler, and SciPy's BLAS: half a short script.
            rtsys.initialize(context)
        else:
            context.refresh()
        return self._impl.rebuild(context, pickle.loads(code))

    def save_overload(self, signature: Any, result: Any) -> None:
        if not self._impl.check_cachable(result) or self._fingerprint != fingerprint(self._function):
            return
        code, path = dumps(self._impl.reduce(result)), self._path(signature, result.codegen)
        if (seal := self._seal(code)) is None:
            return
        draft = path.with_suffix(f".{secrets.token_hex(8)}")
        # A full disk costs only the next run's time.
        with suppress(OSError):
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(seal + code)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _seal(self, code: bytes) -> bytes | None:
        if self._fingerprint is None:
            return None
        return hashlib.sha256(self._fingerprint + self._toolchain.encode() + code).digest()

    def _path(self, signature: Any, codegen: Any) -> Path:
        variant = repr(([*map(str, signature)], codegen.magic_tuple(), sys.implementation.cache_tag))
        name = f"{self._function.__module__.rpartition('.')[2]}.{self._function.__name__}"
        return Path(self.cache_path, f"{name}-{hashlib.sha256(variant.encode()).hexdigest()[:16]}.nbc")
