"""NumPy's arrays as the library takes them. NumPy is imported only once an array is met."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

from . import _core
from ._errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[Any]"


def is_array(value: object) -> TypeGuard[Array]:
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, numpy.ndarray)


def word_bits(values: Array, out: Array | None, function: _core.Function) -> int:
    """32 or 64: those of `out`, or else enough for the array's type and for the function."""
    if function.prime() or function.modulus():
        raise InputError("arrays are for functions of binary words, not modulo a number")
    if values.dtype.kind not in "ui":
        raise InputError(f"the array must hold integers, not {values.dtype}")
    if out is not None:
        require_writable(out, ("uint32", "uint64"))
        return 8 * out.itemsize
    return 32 if values.itemsize <= 4 and function.width() <= 32 else 64


def require_writable(out: Array, types: tuple[str, ...]) -> None:
    if not (is_array(out) and out.dtype in types and out.flags.carray):
        raise InputError(f"out must be a writable, C-contiguous array of {' or '.join(types)}")


def as_words(values: Array, bits: int) -> Array:
    """The same memory, if it holds contiguous integers of that size; otherwise a copy."""
    import numpy

    if values.dtype == f"int{bits}":
        values = values.view(f"uint{bits}")
    return numpy.require(values, f"uint{bits}", ["C", "A", "E"])


def apply(
    evaluate: Callable[[Array, Array], None], values: Array, out: Array | None, bits: int
) -> Array:
    import numpy

    words = as_words(values, bits)
    if out is None:
        out = numpy.empty(values.shape, words.dtype)
    elif out.shape != values.shape:
        raise InputError(f"the input has the shape {values.shape}, and out has {out.shape}")
    elif numpy.may_share_memory(words, out) and words.ctypes.data != out.ctypes.data:
        words = words.copy()
    evaluate(words, out)
    return out
