"""The keyword arguments that the functions share, as the commands share their options."""

from __future__ import annotations

import operator
import os
from collections.abc import Mapping
from typing import Any, Literal, TypedDict, cast

from . import _core
from ._errors import InputError

Width = int | Literal["all"]
Path = str | os.PathLike[str]
Property = Literal["permutation", "single_cycle", "single-cycle"]
Basis = Literal["vdp", "mahler", "anf"]
Target = Literal["c", "rust", "python", "smt"]

_MOST_BITS = 65536
_MOST_THREADS = 1024


class Reading(TypedDict, total=False):
    """How a function is read."""

    width: Width | None
    lang: str
    math: bool
    pattern: bool
    var: str
    let: Mapping[str, int | str]
    prime: int
    modulus: int


class Limits(TypedDict, total=False):
    """What a call may spend: seconds, threads and bytes; and where it records long work."""

    timeout: float | None
    threads: int
    memory: int
    checkpoint: Path


class Options(Reading, Limits, total=False):
    """Both."""


def require_known(options: Mapping[str, Any], kind: type) -> None:
    for name in options:
        if name not in kind.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")


def split(options: Options) -> tuple[Reading, _core.Limits]:
    reading = {name: value for name, value in options.items() if name not in Limits.__annotations__}
    limits = {name: value for name, value in options.items() if name not in reading}
    return cast(Reading, reading), limits_of(cast(Limits, limits))


def limits_of(limits: Limits) -> _core.Limits:
    require_known(limits, Limits)
    timeout = limits.get("timeout")
    return _core.Limits(
        None if timeout is None else float(timeout),
        natural("threads", limits.get("threads", 0), _MOST_THREADS),
        natural("memory", limits.get("memory", 0)),
        os.fspath(limits.get("checkpoint", "")),
    )


def natural(name: str, value: int, most: int = 2**64 - 1) -> int:
    value = operator.index(value)
    if not 0 <= value <= most:
        raise InputError(f"{name} must be from 0 to {most}")
    return value


def natural_or_none(name: str, value: int | None) -> int | None:
    return None if value is None else natural(name, value)


def width_of(width: Width | None) -> int | None:
    """As the library takes it, with 0 for all widths."""
    if width is None:
        return None
    if width == "all":
        return 0
    if isinstance(width, str) or not 1 <= operator.index(width) <= _MOST_BITS:
        raise InputError(f"the width must be from 1 to {_MOST_BITS}, or 'all'")
    return operator.index(width)
