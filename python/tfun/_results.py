"""The answers. Their fields are those of the C++ structs, and the bindings fill them by name."""

from __future__ import annotations

import enum
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from . import _core
from ._display import Rows, Shown, assigned, counted, listed, number, reading_row
from ._errors import Undecided
from ._function import Function, state_of
from ._options import Basis, Width, natural
from ._table import Table

_Value = TypeVar("_Value")


class Verdict(str, enum.Enum):
    """ "yes" and "no" are proved. "unknown" is neither true nor false, and raises Undecided."""

    yes = "yes"
    no = "no"
    unknown = "unknown"

    def __bool__(self) -> bool:
        if self is Verdict.unknown:
            raise Undecided("the verdict is unknown")
        return self is Verdict.yes

    def __str__(self) -> str:
        return self.value

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True)
class Witness:
    """Why a property fails. `x` and `y` are integers, or tuples for several words."""

    kind: Literal["collision", "dependence", "cycle", "parity", "sign", "count"]
    width: int
    x: Any
    y: Any
    bits: int
    period: int
    parameters: dict[str, int]
    modulus: int

    def __str__(self) -> str:
        x, y = (
            hex(word) if isinstance(word, int) else f"({', '.join(map(hex, word or ()))})"
            for word in (self.x, self.y)
        )
        low = "" if self.modulus else f" in their low {counted(self.bits, 'bit')}"
        claim = {
            "collision": f"{x} and {y} have the same output",
            "dependence": f"{x} and {y} agree{low}, and their outputs do not",
            "cycle": f"{x} comes back after {counted(self.period, 'step')}",
            "parity": f"bit {self.bits} of the output is set at an even number of the inputs "
            f"below 2^{self.bits}",
            "sign": "it is an even permutation, and a single cycle is odd",
            "count": f"{y} has {counted(self.period, 'preimage')}",
        }[self.kind]
        where = f"at {counted(self.width, 'bit')}, " if self.width else ""
        if self.modulus:
            where = f"modulo {number(self.modulus)}, "
        return where + (f"with {assigned(self.parameters)}, " if self.parameters else "") + claim


def witness(x: list[int], y: list[int], **fields: Any) -> Witness:
    return Witness(x=state_of(x) if x else None, y=state_of(y) if y else None, **fields)


@dataclass(frozen=True, repr=False, eq=False)
class Finding(Shown):
    """The answer to one question: true if proved, false if refuted, and else Undecided."""

    verdict: Verdict
    method: str
    reason: str
    holds_up_to: int | None
    witness: Witness | None
    longest_cycle: int | None
    explanation: list[str]
    suggestion: str

    @property
    def proved(self) -> bool:
        return self.verdict is Verdict.yes

    @property
    def refuted(self) -> bool:
        return self.verdict is Verdict.no

    def __bool__(self) -> bool:
        if self.verdict is Verdict.unknown:
            raise Undecided(f"the verdict is unknown: {self.reason}")
        return self.proved

    def __eq__(self, other: object) -> bool:
        # `finding == "yes"` and `finding == True` would otherwise be quietly false.
        if isinstance(other, bool):
            return bool(self) == other
        if isinstance(other, str):
            return self.verdict == other
        return isinstance(other, Finding) and vars(self) == vars(other)

    def _rows(self, label: str = "verdict", unit: str = "bit") -> Rows:
        verdict = (
            "unknown" if self.verdict is Verdict.unknown else f"{self.verdict} ({self.method})"
        )
        if self.holds_up_to:
            verdict += f"; it holds up to {counted(self.holds_up_to, unit)}"
        details = [
            self.verdict is Verdict.unknown and self.reason,
            self.witness,
            self.longest_cycle and f"the longest cycle has {counted(self.longest_cycle, 'value')}",
            self.suggestion and f"nearest that works: {self.suggestion}",
        ]
        return [(label, verdict), *(("", str(detail)) for detail in details if detail)]


@dataclass(frozen=True, repr=False)
class Report(Shown):
    """For n words to fewer, `permutation` says whether the function is balanced."""

    read_as: str
    width: Width
    prime: int
    modulus: int
    t_function: Finding
    permutation: Finding
    single_cycle: Finding

    def __bool__(self) -> bool:
        raise TypeError("a report has three answers: test its permutation, or its single_cycle")

    def _rows(self) -> Rows:
        reading = reading_row(self.read_as, self.width, self.prime, self.modulus)
        return [reading, *_verdict_rows(self, "digit" if self.prime else "bit")]


def _verdict_rows(of: Report | Series, unit: str = "bit") -> Rows:
    return [
        *of.t_function._rows("T-function", unit),
        *of.permutation._rows("permutation", unit),
        *of.single_cycle._rows("single cycle", unit),
    ]


@dataclass(frozen=True, repr=False, eq=False)
class Solution(Shown):
    """The parameters' values that give the property; if not `exact`, those not ruled out."""

    read_as: str
    width: Width
    property: str
    parameters: list[str]
    condition: str
    exact: bool
    exact_up_to: int | None
    sufficient: str
    reason: str
    count: int
    count_width: int
    _set: _core.Solution

    def __contains__(self, values: Mapping[str, int]) -> bool:
        return self._set.contains(dict(values))

    def __bool__(self) -> bool:
        """Whether some values give the property."""
        if self.count and not self.exact and not self.sufficient:
            raise Undecided(f"the condition is only necessary: {self.reason}")
        return self.count > 0

    def sample(self, seed: int = 0) -> dict[str, int]:
        """A member, drawn uniformly. Raises NoAnswer if there is none."""
        return self._set.sample(natural("seed", seed))

    def examples(self, count: int) -> list[dict[str, int]]:
        """So many different members, or all if there are fewer."""
        return self._set.examples(natural("count", count))

    def predicate(self, to: Literal["c", "python"] = "python") -> str:
        """The condition as the source code of a function."""
        return self._set.predicate(to)

    def _rows(self) -> Rows:
        condition = self.condition or "a condition too irregular to state; see predicate()"
        details = [self.sufficient and f"it is proved if {self.sufficient}", self.reason]
        return [
            reading_row(self.read_as, self.width),
            (self.property.replace("_", " "), f"{'iff' if self.exact else 'only if'} {condition}"),
            *(("", detail) for detail in details if detail and not self.exact),
            ("count", f"{number(self.count)} at {counted(self.count_width, 'bit')}"),
        ]


@dataclass(frozen=True)
class Condition:
    """One line of a criterion."""

    statement: str
    verdict: Verdict
    detail: str


@dataclass(frozen=True, repr=False, eq=False)
class Criterion(Finding):
    """A finding, with the conditions on the coefficients from which it follows."""

    conditions: list[Condition]

    def _rows(self, label: str = "verdict", unit: str = "bit") -> Rows:
        lines = (
            f"{line.statement}: {line.verdict}{line.detail and '; '}{line.detail}"
            for line in self.conditions
        )
        return [*super()._rows(label, unit), *(("", line) for line in lines)]


@dataclass(frozen=True, repr=False)
class Series(Shown):
    """The first coefficients. Those below 2**checked_up_to were examined for the criteria."""

    basis: Basis
    width: int
    coefficients: list[int]
    t_function: Criterion
    permutation: Criterion
    single_cycle: Criterion
    checked_up_to: int

    def _rows(self) -> Rows:
        return [(self.basis, listed(self.coefficients)), *_verdict_rows(self)]


@dataclass(frozen=True)
class Decomposition:
    """f = d + x + 2g(x) for "permutation", and f = 1 + x + 2(g(x+1) - g(x)) for "single_cycle"."""

    form: str
    d: int
    g_width: int
    coefficients: list[int]
    g: Table | None
    checked: int


def decomposition(g: _core.Table | None, **fields: Any) -> Decomposition:
    return Decomposition(g=None if g is None else Table(g), **fields)


@dataclass(frozen=True, repr=False)
class Fact(Generic[_Value]):
    """A value and what gave it; or None, and why."""

    value: _Value | None
    evidence: Literal["proved", "computed", "sampled"]
    how: str

    def __repr__(self) -> str:
        if self.value is None:
            return f"unknown ({self.how})"
        shown = number(self.value) if isinstance(self.value, int) else self.value
        return f"{shown} ({self.evidence})"


@dataclass(frozen=True, repr=False)
class Avalanche(Shown):
    """matrix[j][k] is how often flipping bit j flips output bit k; `bias` is hash-prospector's."""

    bias: float
    evidence: Literal["computed", "sampled"]
    low: float
    high: float
    scale: float
    noise_floor: float
    inputs: int
    matrix: list[list[float]]
    worst_input_bit: int
    worst_output_bit: int

    def __str__(self) -> str:
        bounds = (
            f", between {self.low:.4g} and {self.high:.4g}" if self.evidence == "sampled" else ""
        )
        return f"bias {self.bias:.6g}{bounds}"

    def _rows(self) -> Rows:
        return [("avalanche", f"{self} ({self.evidence})")]


@dataclass(frozen=True)
class Cycles:
    """`lengths` maps a length to the number of cycles that have it."""

    lengths: dict[int, int]
    count: int
    transient: int

    def __str__(self) -> str:
        return f"{number(self.count)}, of length {listed(list(self.lengths))}"


@dataclass(frozen=True)
class FixedPoints:
    count: int
    examples: list[int]

    def __str__(self) -> str:
        return number(self.count)


@dataclass(frozen=True)
class BitSequence:
    """One bit along the cycle that the seed reaches."""

    period: Fact[int]
    linear_complexity: Fact[int]
    two_adic_complexity: Fact[float]


@dataclass(frozen=True)
class Differentiability:
    from_bit: int | None
    width: int


@dataclass(frozen=True)
class AdjacentBitRelation:
    found: bool
    first_bit: int
    last_bit: int
    sequence: str


@dataclass(frozen=True, repr=False)
class Analysis(Shown):
    report: Report
    cycles: Fact[Cycles]
    fixed_points: Fact[FixedPoints]
    seed: int
    period: Fact[int]
    bits: list[BitSequence]
    sampled_states: int
    differentiable_mod_2: Fact[Differentiability]
    differentiable_mod_4: Fact[Differentiability]
    relation: Fact[AdjacentBitRelation]
    avalanche: Fact[Avalanche]

    def _rows(self) -> Rows:
        return [
            *self.report._rows(),
            ("cycles", repr(self.cycles)),
            ("fixed points", repr(self.fixed_points)),
            ("period", f"{self.period} from {self.seed:#x}"),
            ("avalanche", repr(self.avalanche)),
        ]


@dataclass(frozen=True)
class Candidate:
    """`function` has the parameters fixed, and is proved to have the property."""

    parameters: dict[str, int]
    function: Function
    pattern: str
    score: float
    avalanche: Avalanche


def candidate(function: _core.Function, **fields: Any) -> Candidate:
    return Candidate(function=Function(function), **fields)


@dataclass(frozen=True, repr=False)
class Ranking(Shown):
    """The best first, of the `count` that were tried."""

    candidates: list[Candidate]
    count: int

    def _rows(self) -> Rows:
        best = ((f"{c.score:.6g}", c.pattern or assigned(c.parameters)) for c in self.candidates)
        return [("score", f"the best of {self.count}"), *best]
