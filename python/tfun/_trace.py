"""Turns a callable into text.

The callable is run once on stand-ins for its arguments, each operator on which writes a line
`t7 = t3 * t5`. A value that is used twice is still one line, and loops and helper functions unroll
by themselves. The lines are read as Python, so they mean what they do on Python's integers.

A callable can also go round the stand-ins, by asking for their type or by keeping state. So it is
run again on a few integers, and refused unless the text agrees.
"""

from __future__ import annotations

import inspect
import operator
import random
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, TypeVar

from . import _core
from ._errors import TraceError

_Word = TypeVar("_Word")

_MOST_OPERATIONS = 1_000_000
# Without masks Python's integers can grow exponentially, and a trial would never end.
_LARGEST_TRIAL_BITS = 1 << 18
_TRIALS = 4


class Trace:
    """One run of a callable, as `text`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._names = _argument_names(function)
        self._prefix = "t" + "_" * max(
            (name.count("_") + 1 for name in self._names if name.startswith("t")), default=0
        )
        self._lines: list[str] = []
        self._steps: list[tuple[str, str, Traced | int, Traced | int]] = []
        self._refusal: TraceError | None = None
        results = _as_words(function(*(Traced(self, name) for name in self._names)))
        if self._refusal:
            raise self._refusal
        operands = [self.operand(result) for result in results]
        returned = ", ".join(_text(word) for word in operands if word is not None)
        if not operands or any(word is None for word in operands):
            self.refuse("the callable must return an integer or a tuple of integers")
        body = "".join(f"    {line}\n" for line in [*self._lines, f"return {returned}"])
        self.text = f"def traced({', '.join(self._names)}):\n{body}"

    def refuse(self, message: str) -> NoReturn:
        # It is kept, in case the callable catches it.
        self._refusal = TraceError(message)
        raise self._refusal

    def operand(self, value: Any) -> Traced | int | None:
        if isinstance(value, Traced):
            if value.trace is not self:
                self.refuse("a traced value was kept from another call")
            return value
        if hasattr(value, "dtype"):
            self.refuse("NumPy's numbers wrap and Python's do not: use int() and a mask")
        return operator.index(value) if hasattr(value, "__index__") else None

    def require(self, value: Any) -> Traced | int:
        word = self.operand(value)
        if word is None:
            self.refuse(f"a traced function works on integers, not on {type(value).__name__}")
        return word

    def write(self, expression: str, symbol: str, a: Traced | int, b: Traced | int) -> Traced:
        """`symbol`, `a` and `b` are an operation whose result is at least as long."""
        if len(self._steps) == _MOST_OPERATIONS:
            self.refuse(f"the callable is past the limit of {_MOST_OPERATIONS:,} operations")
        name = f"{self._prefix}{len(self._steps)}"
        self._lines.append(f"{name} = {expression}")
        self._steps.append((name, symbol, a, b))
        return Traced(self, name)

    def binary(self, left: Any, symbol: str, right: Any) -> Traced:
        a, b = self.require(left), self.require(right)
        return self.write(f"{_text(a)} {symbol} {_text(b)}", symbol, a, b)

    def confirm(self, read: _core.Function, let: dict[str, int | str]) -> None:
        """Compares the callable with what was read, at the words that the reading has."""
        read = read.at_finite()
        modulus = read.modulus() or (read.prime() or 2) ** read.width()
        fixed = {name: value for name, value in let.items() if isinstance(value, int)}
        bits = max(value.bit_length() for value in [modulus, *fixed.values()])
        if len(fixed) < len(let) or not self._stays_small(bits):
            return
        draw = random.Random(0)
        for _ in range(_TRIALS):
            point = {name: draw.randrange(modulus) for name in self._names} | fixed
            parameters = {name: point[name] for name in read.parameters()}
            bound = read.let(parameters) if parameters else read
            expected = _as_words(self._function(*(point[name] for name in self._names)))
            if bound.call([point[name] for name in read.inputs()]) != [
                int(word) % modulus for word in expected
            ]:
                self.refuse(
                    f"at {point} the callable does not give what was traced: "
                    "does it test the type of its input, or keep state?"
                )

    def _stays_small(self, input_bits: int) -> bool:
        bits = dict.fromkeys(self._names, input_bits)

        def size(word: Traced | int) -> int:
            return word.bit_length() if isinstance(word, int) else bits[word.name]

        for name, symbol, a, b in self._steps:
            masks = [size(word) for word in (a, b) if isinstance(word, int) and word >= 0]
            count = b if isinstance(b, int) else 1 << min(size(b), 32)
            bits[name] = {
                "*": size(a) + size(b),
                "**": size(a) * count,
                "<<": size(a) + count,
                "%": size(b),
                "&": min(masks, default=max(size(a), size(b)) + 1),
            }.get(symbol, max(size(a), size(b)) + 1)
            if bits[name] > _LARGEST_TRIAL_BITS:
                return False
        return True


def _argument_names(function: Callable[..., Any]) -> list[str]:
    """Those that have a default keep it."""
    try:
        arguments = inspect.signature(function).parameters.values()
    except ValueError:
        return ["x"]
    names = [
        argument.name
        for argument in arguments
        if argument.kind <= argument.POSITIONAL_OR_KEYWORD and argument.default is argument.empty
    ]
    return names or ["x"]


def _as_words(result: Any) -> Sequence[Any]:
    return result if isinstance(result, tuple | list) else [result]


def _text(word: Traced | int) -> str:
    if isinstance(word, Traced):
        return word.name
    return hex(word) if word >= 0 else f"({word:#x})"


_Operator = Callable[["Traced", Any], "Traced"]


def _operators(symbol: str) -> tuple[_Operator, _Operator]:
    return (
        lambda self, other: self.trace.binary(self, symbol, other),
        lambda self, other: self.trace.binary(other, symbol, self),
    )


def _refusal(message: str) -> Callable[..., NoReturn]:
    return lambda self, *_: self.trace.refuse(message)


class Traced:
    """Stands for an integer while a callable is traced."""

    __slots__ = ("name", "trace")
    # NumPy then leaves its operators to ours.
    __array_ufunc__ = None

    def __init__(self, trace: Trace, name: str) -> None:
        self.trace = trace
        self.name = name

    __add__, __radd__ = _operators("+")
    __sub__, __rsub__ = _operators("-")
    __mul__, __rmul__ = _operators("*")
    __floordiv__, __rfloordiv__ = _operators("//")
    __mod__, __rmod__ = _operators("%")
    __and__, __rand__ = _operators("&")
    __or__, __ror__ = _operators("|")
    __xor__, __rxor__ = _operators("^")
    __lshift__, __rlshift__ = _operators("<<")
    __rshift__, __rrshift__ = _operators(">>")
    __rpow__ = _operators("**")[1]
    __lt__, __gt__ = _operators("<")
    __le__, __ge__ = _operators("<=")
    __eq__ = _operators("==")[0]  # type: ignore[assignment]
    __ne__ = _operators("!=")[0]  # type: ignore[assignment]

    __bool__ = _refusal(
        "the callable branches on its input (if, while, and, or, not, min, max): "
        "use tfun.where(condition, a, b), or give the source as text"
    )
    __index__ = __int__ = __float__ = __hash__ = _refusal(
        "the callable needs its input as a number (an index, a key, range, int): "
        "use tfun.lookup(table, index), or give the source as text"
    )
    __truediv__ = __rtruediv__ = _refusal("/ gives a float in Python: use //")

    def __pow__(self, exponent: Any, modulus: Any = None) -> Traced:
        if modulus is None:
            return self.trace.binary(self, "**", exponent)
        e, m = self.trace.require(exponent), self.trace.require(modulus)
        return self.trace.write(f"pow({self.name}, {_text(e)}, {_text(m)})", "%", self, m)

    def __divmod__(self, divisor: Any) -> tuple[Traced, Traced]:
        return self // divisor, self % divisor

    def __pos__(self) -> Traced:
        return self

    def __neg__(self) -> Traced:
        return self.trace.write(f"-{self.name}", "-", 0, self)

    def __invert__(self) -> Traced:
        return self.trace.write(f"~{self.name}", "-", -1, self)

    def __abs__(self) -> Any:
        return where(self < 0, -self, self)

    def bit_count(self) -> Traced:
        return self.trace.write(f"{self.name}.bit_count()", "+", self, 0)

    def __repr__(self) -> str:
        return f"<traced {self.name}>"


def where(condition: Any, a: Any, b: Any) -> Any:
    """`a if condition else b`, in a form that can be traced."""
    if not isinstance(condition, Traced):
        return a if condition else b
    a, b = condition.trace.require(a), condition.trace.require(b)
    return condition.trace.write(f"{_text(a)} if {condition.name} else {_text(b)}", "+", a, b)


def lookup(table: Sequence[int], index: Any) -> Any:
    """`table[index]`, in a form that can be traced."""
    if not isinstance(index, Traced):
        return int(table[index])
    entries = [operator.index(entry) for entry in table]
    text = f"[{', '.join(map(_text, entries))}][{index.name}]"
    return index.trace.write(text, "+", max(map(abs, entries), default=0), 0)


def rotl(x: _Word, count: Any, width: int) -> _Word:
    """The low `width` bits of `x`, rotated left. `x` is an integer, an array or a traced value."""
    mask: Any = (1 << width) - 1
    word, count = x & mask, count % width
    rotated: _Word = ((word << count) | (word >> (width - count))) & mask
    return rotated


def rotr(x: _Word, count: Any, width: int) -> _Word:
    """The low `width` bits of `x`, rotated right."""
    return rotl(x, width - count % width, width)
