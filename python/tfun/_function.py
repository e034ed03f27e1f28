"""Functions of words, their values and their inverses."""

from __future__ import annotations

import operator
import os
import pathlib
import re
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, cast, overload

from . import _arrays, _core
from ._arrays import Array
from ._display import Rows, Shown, reading_row
from ._errors import InputError, NoAnswer, TraceError
from ._options import (
    Limits,
    Options,
    Reading,
    Target,
    Width,
    limits_of,
    natural,
    require_known,
    split,
    width_of,
)
from ._trace import Trace

if TYPE_CHECKING:
    from typing_extensions import Unpack

Source: TypeAlias = "str | bytes | os.PathLike[str] | Function | Callable[..., Any]"
# One word, or one for each of several.
State: TypeAlias = int | Sequence[int]


class Function(Shown):
    """A function of words, read at one width or at all.

    `source` is code as a `str`, a file as a `pathlib.Path` or `bytes`, a callable to trace, or a
    Function, of which only `width` and `let` can still be changed.
    """

    core: _core.Function

    def __init__(self, source: Source | _core.Function, **reading: Unpack[Reading]) -> None:
        require_known(reading, Reading)
        if isinstance(source, Function):
            source = source.core
        if isinstance(source, _core.Function):
            self.core = _adjust(source, reading)
        elif callable(source):
            self.core = _trace(source, reading)
        else:
            self.core = _parse(bytes_of(source), reading)
        self._finite: _core.Function | None = None

    @property
    def width(self) -> Width:
        return self.core.width() or "all"

    @property
    def read_as(self) -> str:
        """What was read, as bare text."""
        return self.core.read_as()

    @property
    def hints(self) -> list[str]:
        """Remarks on a text that may not say what its author meant."""
        return self.core.hints()

    @property
    def inputs(self) -> list[str]:
        return self.core.inputs()

    @property
    def output_count(self) -> int:
        return self.core.output_count()

    @property
    def parameters(self) -> list[str]:
        """The names that are still free."""
        return self.core.parameters()

    @property
    def finite(self) -> _core.Function:
        if self._finite is None:
            self._finite = self.core.at_finite()
        return self._finite

    def at(self, width: Width) -> Function:
        """The same source, read at another width."""
        return Function(self, width=width)

    def let(self, **values: int) -> Function:
        """With these parameters fixed."""
        return Function(self, let=values)

    @overload
    def __call__(self, x: int, /) -> int: ...
    @overload
    def __call__(
        self, x: Array, /, *, out: Array | None = ..., **limits: Unpack[Limits]
    ) -> Array: ...
    @overload
    def __call__(self, x: State, /, *more: int) -> Any: ...
    def __call__(self, x: Any, /, *more: int, out: Array | None = None, **limits: Any) -> Any:
        """The value at one input, or at each of an array's."""
        return self._value((x, *more) if more else x, out, limits_of(cast(Limits, limits)))

    def _value(self, x: Any, out: Array | None, limits: _core.Limits) -> Any:
        if not _is_bulk(x, out):
            return state_of(self.finite.call(words_of(x, self.finite)))
        bits = _arrays.word_bits(x, out, self.core)
        return _arrays.apply(lambda a, b: self._evaluate(a, b, limits), x, out, bits)

    def _evaluate(self, words: Array, out: Array, limits: _core.Limits) -> None:
        self.core.evaluate(words, out, limits)

    def _rows(self) -> Rows:
        core = self.core
        return [
            reading_row(self.read_as, self.width, core.prime(), core.modulus()),
            *(("hint", hint) for hint in self.hints),
        ]


def bytes_of(source: str | bytes | os.PathLike[str]) -> bytes:
    if isinstance(source, str):
        if re.fullmatch(r"[\w./~-]+\.[A-Za-z]\w*", source):
            raise InputError(f"a str is code: for the file, give pathlib.Path({source!r})")
        return source.encode()
    if isinstance(source, os.PathLike):
        return pathlib.Path(source).read_bytes()
    if isinstance(source, bytes):
        return source
    raise TypeError(f"a function is text, a path or a callable, not {type(source).__name__}")


def _bindings(reading: Reading) -> dict[str, int | str]:
    return {
        name: value if isinstance(value, str) else operator.index(value)
        for name, value in reading.get("let", {}).items()
    }


def _parse(text: bytes, reading: Reading) -> _core.Function:
    if reading.get("math") and reading.get("pattern"):
        raise InputError("give math or pattern, not both")
    if "prime" in reading and "modulus" in reading:
        raise InputError("give prime or modulus, not both")
    if min(reading.get("prime", 2), reading.get("modulus", 2)) < 2:
        raise InputError("a prime or a modulus must be at least 2")
    return _core.parse(
        text,
        "math" if reading.get("math") else "pattern" if reading.get("pattern") else "code",
        reading.get("lang", ""),
        width_of(reading.get("width")),
        reading.get("var", ""),
        [(k, v if isinstance(v, str) else hex(v)) for k, v in _bindings(reading).items()],
        reading.get("prime", 0),
        reading.get("modulus", 0),
    )


def _trace(source: Callable[..., Any], reading: Reading) -> _core.Function:
    if reading.keys() & {"lang", "math", "pattern"}:
        raise InputError("lang, math and pattern are for text: a callable is Python")
    trace = Trace(source)
    try:
        function = _parse(trace.text.encode(), {**reading, "lang": "python"})
    except InputError as error:
        # Its place is in a text that the caller has never seen.
        raise (TraceError(error.message) if error.line else error) from None
    trace.confirm(function, _bindings(reading))
    return function


def _adjust(function: _core.Function, reading: Reading) -> _core.Function:
    for name in reading.keys() - {"width", "let"}:
        raise InputError(f"the function is read already, so {name} cannot be given")
    width = width_of(reading.get("width"))
    if width is not None:
        function = function.at(width)
    values = {
        name: _core.parse_number(value) if isinstance(value, str) else value
        for name, value in _bindings(reading).items()
    }
    return function.let(values) if values else function


def prepare(source: Source, options: Options) -> tuple[Function, _core.Limits]:
    reading, limits = split(options)
    if isinstance(source, Function) and not reading:
        return source, limits
    return Function(source, **reading), limits


def words_of(state: State, function: _core.Function) -> list[int]:
    """A negative word wraps, and one that is too wide is refused."""
    words = [operator.index(word) for word in (state if isinstance(state, Iterable) else [state])]
    if function.prime() or function.modulus():
        return words
    width = function.width()
    if any(word.bit_length() > width for word in words):
        raise InputError(f"a value does not fit in {width} bits; width= sets the width")
    return [word % (1 << width) for word in words]


def state_of(words: Sequence[int]) -> Any:
    return words[0] if len(words) == 1 else tuple(words)


def _is_bulk(x: object, out: Array | None) -> bool:
    if out is not None and not _arrays.is_array(x):
        raise InputError("out is for an input that is a NumPy array")
    return _arrays.is_array(x)


class Inverse:
    """The inverse of a permutation, worked out once.

    Raises NoAnswer if the function is no permutation, and OutOfBudget if that is not decided.
    """

    def __init__(self, function: Source, **options: Unpack[Options]) -> None:
        forward, self._limits = prepare(function, options)
        self._forward = forward.finite
        self._core = _core.inverse(self._forward, self._limits)

    @property
    def width(self) -> int:
        return self._forward.width()

    @overload
    def __call__(self, y: int, /) -> int: ...
    @overload
    def __call__(self, y: Array, /, *, out: Array | None = ...) -> Array: ...
    @overload
    def __call__(self, y: State, /, *more: int) -> Any: ...
    def __call__(self, y: Any, /, *more: int, out: Array | None = None) -> Any:
        """The preimage of one output, or of each of an array's."""
        y = (y, *more) if more else y
        if not _is_bulk(y, out):
            return state_of(self._core.call(words_of(y, self._forward), self._limits))
        bits = _arrays.word_bits(y, out, self._forward)
        return _arrays.apply(lambda a, b: self._core.evaluate(a, b, self._limits), y, out, bits)

    def function(self) -> Function:
        """The inverse as a function in its own right."""
        return Function(self._core.function())

    def emit(self, to: Target = "c", name: str = "") -> str:
        """The inverse as source code."""
        return self._core.emit(to, name)

    def __repr__(self) -> str:
        return f"<inverse of {self._forward.read_as():.200} at {self.width} bits>"


class Preimages(list[Any]):
    """Inputs in rising order. They are `complete` if it is proved that there are no others."""

    complete: bool = True


@overload
def eval(function: Source, x: int, **options: Unpack[Options]) -> int: ...
@overload
def eval(
    function: Source, x: Array, *, out: Array | None = ..., **options: Unpack[Options]
) -> Array: ...
@overload
def eval(function: Source, x: Sequence[int], **options: Unpack[Options]) -> Any: ...
def eval(function: Source, x: Any, *, out: Array | None = None, **options: Unpack[Options]) -> Any:
    """The value at an integer, at a tuple of several words, or at each entry of an array."""
    f, limits = prepare(function, options)
    return f._value(x, out, limits)


@overload
def invert(
    function: Source, y: State, *, limit: int = ..., **options: Unpack[Options]
) -> Preimages: ...
@overload
def invert(
    function: Source, y: Array, *, out: Array | None = ..., **options: Unpack[Options]
) -> Array: ...
def invert(
    function: Source,
    y: Any,
    *,
    limit: int = 16,
    out: Array | None = None,
    **options: Unpack[Options],
) -> Any:
    """At most `limit` preimages of `y`; or, for a permutation, that of each entry of an array."""
    f, limits = prepare(function, options)
    if _is_bulk(y, out):
        bits = _arrays.word_bits(y, out, f.core)
        inverse = _core.inverse(f.core if f.core.width() else f.core.at(bits), limits)
        return _arrays.apply(lambda a, b: inverse.evaluate(a, b, limits), y, out, bits)
    outputs = words_of(y, f.finite)
    if len(outputs) != f.output_count:
        raise InputError(f"the function gives {f.output_count} words, not {len(outputs)}")
    words, complete = _core.invert(f.finite, outputs, natural("limit", limit), limits)
    if not words:
        raise NoAnswer(f"{' '.join(map(hex, outputs))} has no preimage")
    arity = len(f.inputs)
    found = Preimages(state_of(words[i : i + arity]) for i in range(0, len(words), arity))
    found.complete = complete
    return found


def emit(function: Source, to: Target = "c", name: str = "", **reading: Unpack[Reading]) -> str:
    """The function as source code that needs nothing of tfun."""
    return Function(function, **reading).core.emit(to, name)
