"""Rationals as p-adic numbers."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from . import _core
from ._options import width_of


@dataclass(frozen=True)
class Padic:
    """`digits` has the lowest first, from the place of prime**min(0, valuation) on."""

    valuation: int | None
    norm: Fraction
    digits: list[int]


def padic(
    a: Fraction | int | str, b: Fraction | int | str = 0, *, prime: int = 2, width: int = 16
) -> Padic:
    """The valuation, the norm and `width` digits of a - b. The norm is their distance."""
    value = Fraction(a) - Fraction(b)
    valuation, digits = _core.padic(value.numerator, value.denominator, width_of(width) or 0, prime)
    norm = Fraction(0) if valuation is None else Fraction(prime) ** -valuation
    return Padic(valuation, norm, digits)
