"""A function as a generator: seeking along its orbits, and their values in bulk."""

from __future__ import annotations

import operator
import threading
from typing import TYPE_CHECKING, Any, cast

from . import _arrays, _core
from ._arrays import Array
from ._function import Function, Source, State, prepare, state_of, words_of
from ._options import Options, Reading, natural, width_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Jumper:
    """The iterates of one function. It keeps its powers, so later calls cost far less."""

    def __init__(self, function: Source, **options: Unpack[Options]) -> None:
        f, limits = prepare(function, options)
        self._function = f.finite
        self._core = _core.jumper(f.finite, limits)

    @property
    def method(self) -> str:
        """One of "affine", "gf2", "interpolation" and "walk"."""
        return self._core.method()

    def jump(self, x: State, steps: int) -> Any:
        """The state `steps` after `x`; before it if `steps` is negative."""
        return state_of(self._core.jump(words_of(x, self._function), operator.index(steps)))

    def distance(self, x: State, y: State) -> int:
        """The fewest steps from `x` to `y`. Raises NoAnswer if the orbit never gets there."""
        return self._core.distance(words_of(x, self._function), words_of(y, self._function))

    def period(self, seed: State) -> int:
        """The length of the cycle that the seed is on, or runs into."""
        return self._core.period(words_of(seed, self._function))


def jump(function: Source, x: State, steps: int, **options: Unpack[Options]) -> Any:
    """The state `steps` after `x`; before it if `steps` is negative."""
    return Jumper(function, **options).jump(x, steps)


def distance(function: Source, x: State, y: State, **options: Unpack[Options]) -> int:
    """The fewest steps from `x` to `y`. Raises NoAnswer if the orbit never gets there."""
    return Jumper(function, **options).distance(x, y)


def period(function: Source, seed: State, **options: Unpack[Options]) -> int:
    """The length of the cycle that the seed is on, or runs into."""
    return Jumper(function, **options).period(seed)


def read_output(output: Source | None, state: Function, options: Options) -> _core.Function | None:
    """An output function is read at the state's width, and text in the state's notation."""
    if output is None:
        return None
    shared = () if callable(output) else ("lang", "math", "pattern")
    reading = cast(Reading, {name: value for name, value in options.items() if name in shared})
    reading["width"] = state.finite.width() or None
    return Function(output, **reading).core


class Stream:
    """The orbit after a seed, through an output function. As an iterator it never ends."""

    def __init__(
        self,
        function: Source,
        seed: State,
        *,
        output: Source | None = None,
        output_bits: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        f, limits = prepare(function, options)
        words, g = words_of(seed, f.finite), read_output(output, f, options)
        self._core = _core.stream(f.finite, words, g, width_of(output_bits), limits)
        # The library's stream is for one thread at a time, and runs without the GIL.
        self._lock = threading.Lock()

    @property
    def value_bits(self) -> int:
        return self._core.value_bits()

    def warnings(self) -> list[str]:
        """Where the state is not proved to be a single cycle, or the output to be balanced."""
        with self._lock:
            return self._core.warnings()

    def take(self, steps: int) -> list[int]:
        """The values of the next so many steps."""
        with self._lock:
            return self._core.next(natural("steps", steps))

    def fill(self, out: Array) -> Array:
        """Fills an array of uint32 or uint64 with values, or one of uint8 with their bytes."""
        _arrays.require_writable(out, ("uint8", "uint32", "uint64"))
        with self._lock:
            self._core.fill(out)
        return out

    def __iter__(self) -> Stream:
        return self

    def __next__(self) -> Any:
        return state_of(self.take(1))


def stream(
    function: Source,
    seed: State,
    count: int,
    *,
    output: Source | None = None,
    output_bits: int | None = None,
    **options: Unpack[Options],
) -> list[int]:
    """The values of the first `count` steps after the seed."""
    return Stream(function, seed, output=output, output_bits=output_bits, **options).take(count)
