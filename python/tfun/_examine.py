"""The questions about a function: check, solve, search, series, analyze and plot."""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from . import _core
from ._errors import InputError
from ._function import Function, Source, prepare
from ._options import Basis, Options, Path, Property, natural, natural_or_none
from ._results import Analysis, Avalanche, Decomposition, Ranking, Report, Series, Solution

if TYPE_CHECKING:
    from typing_extensions import Unpack

Method = Literal["auto", "descent", "steps", "sat", "sweep", "vdp", "mahler", "anf"]


def _pass_on_hints(function: Function, source: Source) -> None:
    """Whoever holds a Function has its hints already."""
    if not isinstance(source, Function):
        for hint in function.hints:
            warnings.warn(hint, stacklevel=3)


def check(
    function: Source,
    *,
    method: Method = "auto",
    only: Property | None = None,
    **options: Unpack[Options],
) -> Report:
    """Is it a T-function, a permutation, a single cycle? With `only`, it works on that alone.

    With free parameters, "yes" means for every value. Running out of time gives "unknown".
    """
    f, limits = prepare(function, options)
    _pass_on_hints(f, function)
    return _core.check(f.core, method, only or "", limits)


def solve(
    function: Source, property: Property = "permutation", **options: Unpack[Options]
) -> Solution:
    """The condition on the parameters under which the function has the property."""
    f, limits = prepare(function, options)
    _pass_on_hints(f, function)
    return _core.solve(f.core, property, limits)


def search(
    function: Source,
    property: Property = "permutation",
    *,
    score: Literal["bias", "worst"] = "bias",
    seed: int = 0,
    count: int | None = None,
    target: float | None = None,
    top: int = 5,
    exact: bool = False,
    **options: Unpack[Options],
) -> Ranking:
    """The values of the parameters that mix best, among those that give the property."""
    f, limits = prepare(function, options)
    seed, count, top = natural("seed", seed), natural_or_none("count", count), natural("top", top)
    return _core.search(f.core, property, score, seed, count, target, top, exact, limits)


def series(
    function: Source, basis: Basis = "vdp", *, terms: int | None = None, **options: Unpack[Options]
) -> Series:
    """The first van der Put, Mahler or ANF coefficients, and that basis's criteria."""
    f, limits = prepare(function, options)
    return _core.series(f.core, basis, natural_or_none("terms", terms), limits)


def coefficient(
    function: Source, index: int, basis: Basis = "vdp", **options: Unpack[Options]
) -> int:
    """One coefficient, without the rest."""
    f, limits = prepare(function, options)
    return _core.coefficient(f.core, index, basis, limits)


def decompose(
    function: Source,
    form: Property | None = None,
    *,
    basis: Basis = "vdp",
    terms: int | None = None,
    table: bool = False,
    **options: Unpack[Options],
) -> Decomposition:
    """The g from which a permutation or a single cycle is made; above 16 bits, `table` keeps it."""
    f, limits = prepare(function, options)
    return _core.decompose(
        f.core, form or "", basis, natural_or_none("terms", terms), table, limits
    )


def analyze(
    function: Source,
    *,
    seed: int = 1,
    exact: bool = False,
    samples: int = 0,
    **options: Unpack[Options],
) -> Analysis:
    """Cycles, fixed points, the sequences of the bits along the seed's orbit, and the avalanche."""
    f, limits = prepare(function, options)
    return _core.analyze(f.core, seed, exact, natural("samples", samples), limits)


def avalanche(
    function: Source, *, exact: bool = False, samples: int = 0, **options: Unpack[Options]
) -> Avalanche:
    """The avalanche alone: over every input if `exact` or up to 20 bits, and else sampled."""
    f, limits = prepare(function, options)
    return _core.avalanche(f.core, exact, natural("samples", samples), limits)


@dataclass(frozen=True, repr=False)
class Picture:
    """The bytes of an image's file. A notebook shows it."""

    format: Literal["png", "svg"]
    data: bytes

    def _repr_png_(self) -> bytes | None:
        return self.data if self.format == "png" else None

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self.format == "svg" else None

    def __repr__(self) -> str:
        return f"<{self.format.upper()} picture>"


def plot(
    function: Source,
    file: Path | None = None,
    *,
    kind: Literal["graph", "reversed", "orbit", "avalanche", "latin"] = "graph",
    seed: int = 1,
    count: int = 0,
    exact: bool = False,
    title: str = "",
    **options: Unpack[Options],
) -> Picture:
    """A picture of the function. It is also written to `file`, which ends in .png or .svg."""
    suffix = ".png" if file is None else os.path.splitext(file)[1].lower()
    if suffix not in (".png", ".svg"):
        raise InputError("a picture's file must end in .png or .svg")
    f, limits = prepare(function, options)
    svg = suffix == ".svg"
    data = _core.plot(f.core, kind, svg, seed, natural("count", count), exact, title, limits)
    if file is not None:
        _core.write_file(os.fsencode(file), data)
    return Picture("svg" if svg else "png", data)
