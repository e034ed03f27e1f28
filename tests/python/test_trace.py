"""A traced callable means what it does on Python's integers."""

import contextlib
import itertools
import operator
import random

import numpy as np
import pytest

import tfun

SBOX = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]


def lowbias32(x):
    for shift, factor in (16, 0x7FEB352D), (15, 0x846CA68B):
        x ^= x >> shift
        x = x * factor & 0xFFFFFFFF
    return x ^ x >> 16


@pytest.mark.parametrize(
    "f",
    [
        lambda x: x + (x * x | 5),
        lambda x: (x * 77) >> 4,
        lambda x: (x * 77 & 0xFF) >> 4,
        lambda x: (3 - x) >> 5,
        lambda x: -x // 7 + (x - 100) % 9,
        lambda x: sum(divmod(~x, 10)),
        lambda x: x**3 + 3**x + pow(x, 5, 251),
        lambda x: (x > 100) * 7 + (x == 3) - (5 >= x),  # noqa: SIM300
        lambda x: abs(x - 128) * -3,
        lambda x: x.bit_count() + (1 << (x & 7)),
        lambda x: tfun.rotl(x, 3, 8) + tfun.rotr(x * 5, x, 8),
        lambda x: tfun.where(x & 1, 3 * x + 1, x >> 1),
        lambda x: tfun.lookup(SBOX, x & 15) << 4 | x >> 4,
        lambda t0, k=3: (t0 + 1) * k ^ t0,
        lambda w: w + 1,
        lambda x: 5,
    ],
)
def test_values_are_pythons(f):
    traced = tfun.Function(f, width=8)
    assert [traced(x) for x in range(256)] == [f(x) % 256 for x in range(256)]


def test_random_callables_against_brute_force():
    draw = random.Random(1)
    binary = [operator.add, operator.sub, operator.mul, operator.and_, operator.or_, operator.xor]
    by_constant = [operator.lshift, operator.rshift, operator.floordiv, operator.mod, *binary]
    for _ in range(200):
        steps = [
            (draw.choice(binary), draw.randrange(i + 1), None)
            if draw.random() < 0.5
            else (draw.choice(by_constant), None, draw.randrange(1, 12))
            for i in range(draw.randrange(1, 6))
        ]

        def f(x, steps=steps):
            values = [x]
            for apply, earlier, constant in steps:
                values.append(apply(values[-1], constant or values[earlier]))
            return values[-1]

        expected = [f(x) % 64 for x in range(64)]
        traced = tfun.Function(f, width=6)
        assert traced(np.arange(64)).tolist() == expected, steps
        assert bool(tfun.check(traced).permutation) == (len(set(expected)) == 64), steps


def test_the_width():
    assert tfun.Function(lambda x: x + (x * x | 5)).width == "all"
    assert tfun.Function(lambda x: (5 * x + 1) & 0xFFFF).width == 16
    assert tfun.Function(lambda x: (5 * x + 1) % 2**48).width == 48
    report = tfun.check(lowbias32)
    assert (report.width, report.permutation) == (32, "yes")


def test_rotations():
    assert (tfun.rotl(0x81, 1, 8), tfun.rotr(0x81, 1, 8), tfun.rotr(0x81, 0, 8)) == (3, 0xC0, 0x81)
    assert tfun.check(lambda x: tfun.rotl(x * 5, 7, 64) * 9, width=64).permutation


def test_several_words_and_parameters():
    feistel = tfun.Function(lambda a, b: (b, a ^ b * b), width=16)
    assert feistel(1, 3) == (3, 8)
    assert tfun.check(feistel).permutation
    assert tfun.solve(lambda x, c: x + (x * x | c), "single_cycle").condition == "c % 8 in {5, 7}"
    assert tfun.eval(lambda x, c: x * c, 3, let={"c": 5}) == 15


def test_shared_values_are_written_once():
    def rounds(x):
        for _ in range(300):
            x = x + (x * x | 5)
        return x

    f = tfun.Function(rounds, width=64)
    assert len(f.read_as) < 100 * 300
    assert f(1) == tfun.jump("x + (x*x | 5)", 1, 300, width=64)


def swallows_the_error(x):
    with contextlib.suppress(Exception):
        if x & 1:
            return x
    return x + 1


@pytest.mark.parametrize(
    ("f", "message"),
    [
        (lambda x: x if x & 1 else x + 2, "branches"),
        (lambda x: min(x, 5), "branches"),
        (swallows_the_error, "branches"),
        (lambda x: SBOX[x & 15], "lookup"),
        (lambda x: {1: 2}.get(x, 0), "lookup"),
        (lambda x: x / 2, "//"),
        (lambda x: x * 0.5, "float"),
        (lambda x: np.uint32(5) * x, "NumPy"),
        (lambda x: None, "must return"),
        (lambda x: 0 if isinstance(x, int) else x, "type of its input"),
        (lambda x, calls=itertools.count(): x + next(calls), "keep state"),  # noqa: B008
    ],
)
def test_what_cannot_be_traced_is_refused(f, message):
    with pytest.raises(tfun.TraceError, match=message):
        tfun.check(f)
