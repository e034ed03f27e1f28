"""Proves that a word function is a permutation or a single cycle, then puts it to use.

>>> import tfun
>>> bool(tfun.check(lambda x: x + (x * x | 5)).single_cycle)
True
"""

from typing import TYPE_CHECKING

from ._core import version as __version__
from ._errors import Error, InputError, Interrupted, NoAnswer, OutOfBudget, TraceError, Undecided
from ._examine import (
    Picture,
    analyze,
    avalanche,
    check,
    coefficient,
    decompose,
    plot,
    search,
    series,
    solve,
)
from ._function import Function, Inverse, Preimages, emit, eval, invert
from ._latin import LatinSquare, check_latin, check_orthogonal, latin, orthogonal_pair
from ._orbits import Jumper, Stream, distance, jump, period, stream
from ._padic import Padic, padic
from ._results import (
    Analysis,
    Avalanche,
    Candidate,
    Criterion,
    Decomposition,
    Fact,
    Finding,
    Ranking,
    Report,
    Series,
    Solution,
    Verdict,
    Witness,
)
from ._table import Table, random, table
from ._trace import lookup, rotl, rotr, where

if TYPE_CHECKING:
    from ._bit_generator import BitGenerator as BitGenerator
else:

    def __getattr__(name: str) -> type:
        # It alone needs NumPy, which is slow to import and need not be installed.
        if name != "BitGenerator":
            raise AttributeError(f"module 'tfun' has no attribute {name!r}")
        from ._bit_generator import BitGenerator

        return BitGenerator


__all__ = [
    "Analysis",
    "Avalanche",
    "Candidate",
    "Criterion",
    "Decomposition",
    "Error",
    "Fact",
    "Finding",
    "Function",
    "InputError",
    "Interrupted",
    "Inverse",
    "Jumper",
    "LatinSquare",
    "NoAnswer",
    "OutOfBudget",
    "Padic",
    "Picture",
    "Preimages",
    "Ranking",
    "Report",
    "Series",
    "Solution",
    "Stream",
    "Table",
    "TraceError",
    "Undecided",
    "Verdict",
    "Witness",
    "__version__",
    "analyze",
    "avalanche",
    "check",
    "check_latin",
    "check_orthogonal",
    "coefficient",
    "decompose",
    "distance",
    "emit",
    "eval",
    "invert",
    "jump",
    "latin",
    "lookup",
    "orthogonal_pair",
    "padic",
    "period",
    "plot",
    "random",
    "rotl",
    "rotr",
    "search",
    "series",
    "solve",
    "stream",
    "table",
    "where",
]

# Tracebacks and help() then show the public name.
for _error in (Error, InputError, Interrupted, NoAnswer, OutOfBudget, TraceError, Undecided):
    _error.__module__ = __name__
