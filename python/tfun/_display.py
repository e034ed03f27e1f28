"""A result is shown as labelled rows: aligned in a terminal, and as a table in a notebook."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ._options import Width

Rows = list[tuple[str, str]]

_LONGEST_READING = 2000
_MOST_LISTED = 16
_COLOURS = {"yes": "#1a7f37", "no": "#cf222e", "unknown": "#9a6700"}


class Shown:
    def _rows(self) -> Rows:
        raise NotImplementedError

    def __repr__(self) -> str:
        return "\n".join(f"{label:<13} {text}" for label, text in self._rows())

    def _repr_html_(self) -> str:
        from html import escape

        def row(label: str, text: str) -> str:
            colour = _COLOURS.get(text.partition(" ")[0].rstrip(";"), "inherit")
            return (
                f'<tr><th style="text-align:left">{escape(label)}</th>'
                f'<td style="text-align:left;font-family:monospace;color:{colour}">'
                f"{escape(text)}</td></tr>"
            )

        return f"<table>{''.join(row(*entry) for entry in self._rows())}</table>"


def number(value: int) -> str:
    """Python refuses to write a very long integer in decimal."""
    return str(value) if value.bit_length() <= 128 else hex(value)


def counted(count: int, noun: str) -> str:
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def listed(values: Sequence[int]) -> str:
    more = ", …" if len(values) > _MOST_LISTED else ""
    return ", ".join(map(number, values[:_MOST_LISTED])) + more


def assigned(values: Mapping[str, int]) -> str:
    return ", ".join(f"{name} = {value:#x}" for name, value in values.items())


def reading_row(read_as: str, width: Width, prime: int = 0, modulus: int = 0) -> tuple[str, str]:
    if modulus:
        where = f"modulo {number(modulus)}"
    elif prime:
        where = f"modulo every power of {prime}" if width == "all" else f"modulo {prime}^{width}"
    else:
        where = "all widths" if width == "all" else counted(width, "bit")
    more = " …" if len(read_as) > _LONGEST_READING else ""
    return "read as", f"{read_as[:_LONGEST_READING]}{more}  [{where}]"
