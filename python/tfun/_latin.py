"""Latin squares of order 2**width, whose entries are computed when they are asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _core
from ._display import Rows, Shown
from ._errors import InputError
from ._function import Function, Source
from ._options import Options, Reading, natural, natural_or_none, require_known, split, width_of
from ._results import Finding

if TYPE_CHECKING:
    from typing_extensions import Unpack


class LatinSquare(Shown):
    """A square that is proved to be Latin: `square[x, y]` is the entry in row x and column y."""

    def __init__(self, square: _core.LatinSquare, limits: _core.Limits) -> None:
        """Use tfun.latin or tfun.orthogonal_pair."""
        self._core = square
        self._limits = limits
        self.function = Function(square.function())
        self.width = self.function.core.width()
        self.order = 1 << self.width

    def __getitem__(self, cell: tuple[int, int]) -> int:
        x, y = cell
        return int(self.function(x, y))

    def row(self, x: int, first: int = 0, count: int | None = None) -> list[int]:
        """`count` entries of row `x` from column `first`; by default, all that follow."""
        return self._core.row(x, first, natural_or_none("count", count), self._limits)

    def left_divide(self, x: int, z: int) -> int:
        """The column in which row `x` has `z`."""
        return self._core.left_divide(x, z, self._limits)

    def right_divide(self, z: int, y: int) -> int:
        """The row in which column `y` has `z`."""
        return self._core.right_divide(z, y, self._limits)

    def csv(self) -> str:
        """The whole square, a line a row."""
        return self._core.csv(self._limits)

    def _rows(self) -> Rows:
        return [("Latin square", f"of order 2^{self.width}"), *self.function._rows()]


def _read(
    options: Options, *sources: Source | None
) -> tuple[list[_core.Function], _core.LatinOptions, _core.Limits]:
    reading, limits = split(options)
    require_known(reading, Reading)
    functions = [Function(source, **reading).core for source in sources if source is not None]
    return functions, _core.LatinOptions(width_of(reading.get("width")), limits), limits


def latin(
    f: Source | None = None,
    g: Source | None = None,
    *,
    seed: int | None = None,
    **options: Unpack[Options],
) -> LatinSquare:
    """The square f(x, y); or f(x) + g(y), for two permutations or for random ones from a seed.

    Raises NoAnswer, with a witness, if it is not Latin.
    """
    functions, settled, limits = _read(options, f, g)
    if (seed is None) == (not functions):
        raise InputError("give one or two functions, or a seed")
    if seed is not None:
        square = _core.LatinSquare.from_seed(natural("seed", seed), settled)
    elif len(functions) == 1:
        square = _core.LatinSquare.from_function(functions[0], settled)
    else:
        square = _core.LatinSquare.from_functions(functions[0], functions[1], settled)
    return LatinSquare(square, limits)


def orthogonal_pair(
    f: Source | None = None,
    g: Source | None = None,
    *,
    seed: int | None = None,
    **options: Unpack[Options],
) -> tuple[LatinSquare, LatinSquare]:
    """Two orthogonal squares, from two permutations or from a seed."""
    functions, settled, limits = _read(options, f, g)
    if len(functions) != (2 if seed is None else 0):
        raise InputError("give two permutations, or a seed")
    if seed is None:
        first, second = _core.LatinSquare.pair_from_functions(functions[0], functions[1], settled)
    else:
        first, second = _core.LatinSquare.pair_from_seed(natural("seed", seed), settled)
    return LatinSquare(first, limits), LatinSquare(second, limits)


def check_latin(square: Source, **options: Unpack[Options]) -> Finding:
    """Whether no row or column of a function of two words holds a value twice."""
    [function], settled, _ = _read(options, square)
    return _core.check_latin(function, settled)


def check_orthogonal(first: Source, second: Source, **options: Unpack[Options]) -> Finding:
    """Whether no two cells agree in both squares."""
    [f, g], settled, _ = _read(options, first, second)
    return _core.check_orthogonal(f, g, settled)
