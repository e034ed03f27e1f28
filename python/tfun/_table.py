"""Functions as data."""

from __future__ import annotations

import array
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, overload

from . import _arrays, _core
from ._arrays import Array
from ._display import Rows, counted
from ._errors import InputError
from ._function import Function, Source, bytes_of, prepare
from ._options import Basis, Limits, Options, Path, Property, limits_of, natural, width_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Table(Function):
    """A function that is held as its coefficients or its values."""

    def __init__(self, table: _core.Table) -> None:
        """Use tfun.table, tfun.random or one of the static methods."""
        super().__init__(table.function())
        self._table = table

    @staticmethod
    def from_values(
        values: Iterable[int] | str | bytes | os.PathLike[str],
        *,
        width: int | None = None,
        radix: int = 0,
        column: int = 0,
        **limits: Unpack[Limits],
    ) -> Table:
        """From f(0), f(1), …: numbers, or a text or file that `tfun table --values` reads."""
        if isinstance(values, str | bytes | os.PathLike):
            layout = natural("radix", radix, 16), natural("column", column)
            values = _core.read_values(bytes_of(values), width_of(width), *layout)
        options = _core.TableOptions(width_of(width), "vdp", limits_of(limits))
        if _arrays.is_array(values) and values.dtype == "uint32":
            return Table(_core.Table.from_values(_arrays.as_words(values, 32), options))
        try:
            words = array.array("I", values)
        except OverflowError:
            raise InputError("a table's values must be from 0 to 2**32 - 1") from None
        return Table(_core.Table.from_values(words, options))

    @staticmethod
    def from_coefficients(
        coefficients: Iterable[int],
        basis: Basis = "vdp",
        *,
        width: int | None = None,
        **limits: Unpack[Limits],
    ) -> Table:
        """From the first coefficients; the rest are 0."""
        options = _core.TableOptions(width_of(width), basis, limits_of(limits))
        return Table(_core.Table.from_coefficients(list(coefficients), options))

    @staticmethod
    def from_terms(
        terms: Mapping[int, int], basis: Basis = "vdp", *, width: int, **limits: Unpack[Limits]
    ) -> Table:
        """From coefficients by their index; the rest are those of the identity."""
        options = _core.TableOptions(width_of(width), basis, limits_of(limits))
        return Table(_core.Table.from_terms(dict(terms), options))

    @staticmethod
    def load(file: Path) -> Table:
        with open(file, "rb") as stream:
            return Table(_core.Table.from_bytes(stream.read()))

    def save(self, file: Path) -> None:
        """The file is replaced whole or not at all."""
        _core.write_file(os.fsencode(file), self._table.to_bytes())

    @property
    def kind(self) -> str:
        """One of "dense", "sparse" and "plain"."""
        return self._table.kind()

    @property
    def basis(self) -> str:
        return self._table.basis()

    @property
    def memory(self) -> int:
        """The bytes that it holds."""
        return self._table.memory()

    @property
    def terms(self) -> dict[int, int]:
        """The coefficients that a sparse table lists."""
        return self._table.terms()

    def _evaluate(self, words: Array, out: Array, limits: _core.Limits) -> None:
        self._table.evaluate(words, out)

    def _rows(self) -> Rows:
        size = counted(self.core.width(), "bit"), counted(self.memory, "byte")
        return [("table", ", ".join((self.kind, *size)))]


def table(function: Source, **options: Unpack[Options]) -> Table:
    """The function's table: dense for a T-function, and else plain."""
    f, limits = prepare(function, options)
    return Table(_core.Table.from_function(f.core, _core.TableOptions(None, "vdp", limits)))


@overload
def random(
    property: Property = ...,
    *,
    width: int | None = ...,
    seed: int = ...,
    sparse: int | None = ...,
    **limits: Unpack[Limits],
) -> Table: ...
@overload
def random(
    property: Property = ...,
    *,
    width: int | None = ...,
    seed: int = ...,
    operations: int,
    **limits: Unpack[Limits],
) -> Function: ...
def random(
    property: Property = "single_cycle",
    *,
    width: int | None = None,
    seed: int = 0,
    sparse: int | None = None,
    operations: int | None = None,
    **limits: Unpack[Limits],
) -> Function:
    """A seeded T-function: a dense table, one of `sparse` terms, or a formula of `operations`."""
    options = _core.RandomOptions(
        property, width_of(width), natural("seed", seed), limits_of(limits)
    )
    if operations is not None:
        if sparse is not None:
            raise InputError("give sparse or operations, not both")
        return Function(
            _core.random_formula(natural("operations", operations), options), width=width
        )
    if sparse is not None:
        return Table(_core.random_sparse_table(natural("sparse", sparse), options))
    return Table(_core.random_table(options))
