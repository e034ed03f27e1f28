"""A proved generator as a source for numpy.random.Generator."""

from __future__ import annotations

import operator
import secrets
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NoReturn

import numpy.random

from . import _core
from ._errors import InputError, NoAnswer, OutOfBudget
from ._function import Function, Source, prepare, words_of
from ._options import Options
from ._orbits import read_output

if TYPE_CHECKING:
    from typing_extensions import Unpack


class BitGenerator(numpy.random.BitGenerator):
    """The values of tfun.Stream, for a state of one word of at most 64 bits.

    The function must be proved to be a single cycle, or to have every value but one on the seed's
    cycle, as a xorshift does. The values have 32 or 64 bits. Without a seed, one is drawn.
    """

    def __init__(
        self,
        function: Source,
        seed: int | None = None,
        *,
        output: Source | None = None,
        output_bits: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        if hasattr(self, "_engine"):
            raise TypeError("NumPy holds the address of this generator's state: make a new one")
        f, limits = prepare(function, options)
        self._function = Function(f.finite)
        if len(f.inputs) != 1 or f.core.prime() or f.core.modulus() or f.finite.width() > 64:
            raise InputError("a bit generator's state is one binary word of at most 64 bits")
        if seed is None:
            seed = secrets.randbits(f.finite.width())
        g = read_output(output, f, options)
        words = words_of(operator.index(seed), f.finite)
        bits = output_bits or _core.stream(f.finite, words, g, None, limits).value_bits()
        if bits not in (32, 64):
            raise InputError(f"NumPy needs values of 32 or 64 bits, not {bits}")
        self._engine = _core.engine(f.finite, words[0], bits, g)
        _require_full_period(f.finite, limits)
        self._jumper = _core.jumper(f.finite, limits)
        self._seed(words[0])
        super().__init__(words[0])
        self._engine.attach(self.capsule)

    def _seed(self, state: int) -> None:
        [state] = words_of(state, self._function.core)
        if self._function(state) == state:
            raise InputError(f"{state:#x} is a fixed point: choose another seed")
        self._engine.seed(state)

    @property
    def state(self) -> Mapping[str, Any]:
        with self.lock:
            return {"bit_generator": "tfun", "state": self._engine.state()}

    @state.setter
    def state(self, value: Mapping[str, Any]) -> None:
        with self.lock:
            self._seed(value["state"])

    def advance(self, steps: int) -> BitGenerator:
        """Skips so many values, or goes back if `steps` is negative."""
        with self.lock:
            self._engine.seed(self._jumper.jump([self._engine.state()], steps)[0])
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError("a tfun.BitGenerator cannot be pickled or copied: keep its state")


def _require_full_period(function: _core.Function, limits: _core.Limits) -> None:
    cycle = _core.check(function, "auto", "single_cycle", limits).single_cycle
    if cycle.proved:
        return
    if not cycle.refuted:
        raise OutOfBudget(f"the generator is not proved to be a single cycle: {cycle.reason}")
    # One word is left out. If the function is a permutation, that word is a fixed point.
    if cycle.longest_cycle != 2 ** function.width() - 1:
        raise NoAnswer(f"the generator is no single cycle: {cycle.witness or cycle.method}")
