"""NumPy in bulk, and NumPy's generators."""

import tracemalloc

import numpy as np
import pytest

import tfun

KLIMOV = "x + (x*x | 5)"
HASH = "x ^= x >> 16; x *= 0x7feb352d; x ^= x >> 15"
XORSHIFT = "x ^= x << 13; x ^= x >> 17; x ^= x << 5"


@pytest.mark.parametrize("dtype", ["uint32", "uint64", "int32", "int64", "uint8", ">u4"])
def test_values_and_preimages(dtype):
    x = np.arange(120).astype(dtype).reshape(4, 30)
    f = tfun.Function(HASH, width=32)
    y = f(x)
    assert y.shape == x.shape
    assert y.ravel().tolist() == [f(i) for i in range(120)]
    assert np.array_equal(tfun.invert(f, y), x)
    assert np.array_equal(tfun.Inverse(f)(y), x)


@pytest.mark.parametrize("dtype", [np.uint32, np.uint64])
def test_a_function_of_all_widths_takes_the_arrays(dtype):
    x = np.random.default_rng(0).integers(np.iinfo(dtype).max, size=600_001, dtype=dtype)
    y = tfun.eval(KLIMOV, x, threads=2)
    assert np.array_equal(y, x + (x * x | 5))
    assert np.array_equal(tfun.invert(KLIMOV, y), x)


def test_out_makes_no_copy():
    f = tfun.Function(HASH, width=32)
    inverse = tfun.Inverse(f)
    x = np.arange(1 << 20, dtype=np.uint32)
    tracemalloc.start()
    assert f(x, out=x) is x
    assert x[5] == f(5)
    inverse(x, out=x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 10
    assert np.array_equal(x, np.arange(1 << 20))


def test_awkward_arrays():
    f = tfun.Function("x + 1", width=32)
    x = np.arange(1000, dtype=np.uint32)
    assert np.array_equal(f(x[::-3]), x[::-3] + 1)
    assert np.array_equal(f(np.frombuffer(b"\0" + x.tobytes(), np.uint32, offset=1)), x + 1)
    assert f(x[:0]).size == 0
    assert f(np.array(4)) == f(np.uint32(4)) == 5
    assert f.at(64)(np.array([2**32 - 1], np.uint32))[0] == 2**32
    f(x[:-1], out=x[1:])
    assert np.array_equal(x, np.arange(1000))


def test_bad_arrays():
    f, x = tfun.Function("x + 1", width=32), np.arange(4, dtype=np.uint32)
    read_only = np.frombuffer(bytes(16), np.uint32)
    for out in read_only, np.zeros(4), np.zeros(5, np.uint32), np.zeros(8, np.uint32)[::2], [0] * 4:
        with pytest.raises(tfun.InputError, match="out"):
            f(x, out=out)
    with pytest.raises(tfun.InputError, match="integers"):
        f(np.zeros(4))
    with pytest.raises(tfun.InputError, match="128 bits"):
        f.at(128)(x)
    with pytest.raises(tfun.InputError, match="binary words"):
        tfun.eval("x + 1", x, modulus=7)
    with pytest.raises(tfun.NoAnswer):
        tfun.invert("x * x", x)


def test_streams_fill_arrays():
    expected = tfun.stream(KLIMOV, 1, 20, width=32)
    stream = tfun.Stream(KLIMOV, 1, width=32)
    assert stream.fill(np.empty(8, np.uint32)).tolist() == expected[:8]
    assert stream.fill(np.empty(8, np.uint64)).tolist() == expected[8:16]
    assert stream.fill(np.empty(16, np.uint8)).view("<u4").tolist() == expected[16:]


@pytest.mark.parametrize(
    ("f", "options"),
    [
        (KLIMOV, {}),
        (KLIMOV, {"width": 64, "output": "x >> 32", "output_bits": 32}),
        (XORSHIFT, {"width": 32}),
    ],
)
def test_a_proved_generator_drives_numpy(f, options):
    seed = 0x9E3779B9
    source = tfun.BitGenerator(f, seed, **options)
    expected = tfun.stream(f, seed, 1000, **options)
    assert source.random_raw(1000).tolist() == expected
    assert source.advance(-999).random_raw() == expected[1]
    generator = np.random.default_rng(source)
    state = source.state
    sample = generator.random(20_000)
    assert abs(sample.mean() - 0.5) < 0.02
    source.state = state
    del source
    assert np.array_equal(generator.random(20_000), sample)
    assert set(generator.integers(6, size=200).tolist()) == set(range(6))


def test_other_generators_are_refused():
    with pytest.raises(tfun.NoAnswer, match="no single cycle"):
        tfun.BitGenerator("x + (x*x | 1)", 1)
    with pytest.raises(tfun.InputError, match="fixed point"):
        tfun.BitGenerator(XORSHIFT, 0, width=32)
    with pytest.raises(tfun.InputError, match="32 or 64"):
        tfun.BitGenerator(KLIMOV, 1, width=16)
