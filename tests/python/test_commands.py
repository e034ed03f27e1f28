"""Each command has its function, and the two agree."""

import json
import pickle
from fractions import Fraction

import pytest

import tfun

KLIMOV = "x + (x*x | 5)"
# A permutation of 64 bits whose cycles nothing can count.
MIXER = "x ^= x >> 30; x *= 0xbf58476d1ce4e5b9; x += x * x | 5; x ^= x >> 27"


@pytest.fixture
def ask(run):
    return lambda *arguments: json.loads(run("tfun", *map(str, arguments), "--json"))


def numbers(texts: list[str]) -> list[int]:
    return [int(text, 16) for text in texts]


def test_every_command_has_a_function(commands):
    assert [name for name in commands if not callable(getattr(tfun, name, None))] == []


@pytest.mark.parametrize(
    ("text", "flags", "options"),
    [
        (KLIMOV, [], {}),
        ("x + (x*x | 1)", ["-w", "64"], {"width": 64}),
        ("x * C", [], {}),
        ("x ^ (x >> k)", ["-w", "8", "--let", "k=3"], {"width": 8, "let": {"k": 3}}),
        ("1 + x + 4x^2", ["--math"], {"math": True}),
        ("5*x + 1", ["--modulus", "1000"], {"modulus": 1000}),
        ("x + 1", ["--prime", "3"], {"prime": 3}),
    ],
)
def test_check_agrees_with_the_command(ask, text, flags, options):
    report, answer = tfun.check(text, **options), ask("check", text, *flags)
    assert (report.read_as, report.width) == (answer["read_as"], answer["width"])
    for question in "t_function", "permutation", "single_cycle":
        finding = getattr(report, question)
        assert finding.verdict == answer[question]["verdict"]
        assert finding.holds_up_to == answer[question].get("holds_up_to")
        assert str(finding.witness or "") in repr(report)


def test_a_witness_is_a_collision():
    f = tfun.Function("x * x", width=200)
    witness = tfun.check(f).permutation.witness
    assert witness.x != witness.y
    assert f(witness.x) == f(witness.y)


def test_unknown_is_no_truth_value():
    report = tfun.check(MIXER, timeout=0.3)
    assert report.permutation
    assert not report.t_function
    assert report.single_cycle == "unknown"
    assert not report.single_cycle.proved
    for unknown in report.single_cycle, report.single_cycle.verdict:
        with pytest.raises(tfun.Undecided):
            bool(unknown)
    with pytest.raises(TypeError, match="three answers"):
        bool(report)
    assert pickle.loads(pickle.dumps(report)) == report


def test_a_notebook_gets_text_as_text():
    html = tfun.check("x + (x << 2 & 8)", width=8)._repr_html_()
    assert "x &lt;&lt; 2" in html
    assert "&amp; 8" in html
    assert "<<" not in html


def test_integers_of_any_size():
    x = 3**20_000
    y = tfun.eval(KLIMOV, x, width=32768)
    assert y == (x + (x * x | 5)) % 2**32768
    assert tfun.invert("3*x + 1", 3 * x + 1, width=32768) == [x]
    assert tfun.eval("x", -1, width=100) == 2**100 - 1
    assert tfun.jump("5*x + 1", 0, -(2**300) + 2, width=256) == 6


def test_invert():
    assert tfun.invert("x * x", 1, width=8) == [1, 127, 129, 255]
    assert not tfun.invert("x * x", 0, width=8, limit=2).complete
    assert tfun.invert("(x, y) -> (y, x + y)", (2, 3), width=8) == [(1, 2)]
    with pytest.raises(tfun.NoAnswer):
        tfun.invert("x * x", 2, width=8)
    inverse = tfun.Inverse("3*x + 1", width=8)
    names = {}
    exec(inverse.emit("python", "undo") + "\n" + tfun.emit("3*x + 1", "python", width=8), names)
    assert inverse(22) == inverse.function()(22) == names["undo"](names["f"](7)) == 7


def test_orbits(ask):
    values = tfun.stream(KLIMOV, 1, 5, width=64)
    assert values == numbers(ask("stream", KLIMOV, "-w", 64, "--seed", 1, "--count", 5)["values"])
    assert tfun.jump(KLIMOV, 1, 5) == values[4]
    assert tfun.distance(KLIMOV, 1, values[4]) == 5
    assert tfun.period(KLIMOV, 1, width=40) == 2**40
    assert tfun.Jumper("5*x + 1").method == "affine"
    assert next(tfun.Stream("(x, y) -> (y, x + y)", (1, 2), width=8)) == (2, 3)
    assert tfun.stream(KLIMOV, 1, 5, output=lambda x: x >> 1) == [v >> 1 for v in values]
    with pytest.raises(tfun.OutOfBudget):
        tfun.jump(MIXER, 1, 2**62)


def test_solve_and_search():
    solution = tfun.solve("x + (x*x | C)", "single_cycle", width=8)
    assert [c for c in range(16) if {"C": c} in solution] == [5, 7, 13, 15]
    assert (solution.count, bool(solution), len(solution.examples(3))) == (64, True, 3)
    assert solution.sample(1) in solution
    assert "def " in solution.predicate()
    ranking = tfun.search("xorr,mul,xorr", pattern=True, width=8, count=50, top=2)
    best = ranking.candidates[0]
    assert tfun.check(best.function).permutation
    assert best.score == pytest.approx(tfun.avalanche(best.function).bias)
    assert best.pattern in repr(ranking)


def test_series(ask):
    series = tfun.series(KLIMOV, "mahler", width=4)
    answer = ask("series", KLIMOV, "-w", 4, "--basis", "mahler")
    assert series.coefficients == numbers(answer["coefficients"])
    assert series.single_cycle
    assert series.single_cycle.conditions[0].statement in repr(series)
    assert tfun.coefficient(KLIMOV, 2, "mahler", width=4) == series.coefficients[2]
    assert tfun.Table.from_coefficients(series.coefficients, "mahler")(3) == 0
    g = tfun.decompose(KLIMOV, width=8).g
    assert (1 + 3 + 2 * (g(4) - g(3))) % 256 == 16


def test_tables(tmp_path):
    table = tfun.table(KLIMOV, width=8)
    table.save(tmp_path / "f.tft")
    for read in tfun.Table.load(tmp_path / "f.tft"), tfun.Function(tmp_path / "f.tft"):
        assert [read(x) for x in range(256)] == [(x + (x * x | 5)) % 256 for x in range(256)]
    for values in [1, 3, 0, 2], "{1, 3, 0, 2}":
        assert tfun.check(tfun.Table.from_values(values)).single_cycle
    assert tfun.Table.from_terms({0: 2}, width=100).terms == {0: 2}
    for options in {}, {"sparse": 5, "width": 64}, {"operations": 8}:
        assert tfun.check(tfun.random(seed=3, **options)).single_cycle


def test_latin():
    square = tfun.latin(KLIMOV, lambda y: 3 * y + 1, width=3)
    assert sorted(square.row(2)) == list(range(square.order))
    assert (square.left_divide(2, square[2, 5]), square.right_divide(square[2, 5], 5)) == (5, 2)
    assert len(square.csv().splitlines()) == 8
    first, second = tfun.orthogonal_pair(seed=1, width=4)
    assert tfun.check_orthogonal(first.function, second.function)
    assert not tfun.check_latin(lambda x, y: x + 2 * y)
    with pytest.raises(tfun.NoAnswer):
        tfun.latin("x * y", width=4)


def test_analyze_plot_and_padic(tmp_path):
    analysis = tfun.analyze("5*x + 1", width=8)
    assert analysis.cycles.value.lengths == {256: 1}
    assert analysis.bits[2].period.value == 8
    assert "256 (" in repr(analysis)
    assert tfun.plot(KLIMOV, width=6)._repr_png_().startswith(b"\x89PNG")
    picture = tfun.plot(KLIMOV, tmp_path / "f.svg", width=4, kind="orbit")
    assert (tmp_path / "f.svg").read_text() == picture._repr_svg_()
    assert tfun.padic("1/3", width=4).digits == [1, 1, 0, 1]
    assert tfun.padic(3, "1/3").norm == Fraction(1, 8)


def test_an_error_has_its_place():
    with pytest.raises(tfun.InputError) as caught:
        tfun.check("x += 1\nx + * )")
    assert caught.value.line == 2
    assert str(caught.value).startswith("line 2, column ")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    "options",
    [
        {"width": 0},
        {"width": 65537},
        {"width": "wide"},
        {"threads": -1},
        {"timeout": -1},
        {"method": "guess"},
        {"lang": "cobol"},
        {"modulus": 1},
        {"math": True, "pattern": True},
    ],
)
def test_bad_options(options):
    with pytest.raises(tfun.InputError):
        tfun.check(KLIMOV, **options)


def test_mistakes_are_named():
    with pytest.raises(TypeError, match="widht"):
        tfun.check(KLIMOV, widht=8)
    with pytest.raises(tfun.InputError, match="does not fit"):
        tfun.eval(KLIMOV, 256, width=8)
    with pytest.raises(tfun.InputError, match="Path"):
        tfun.check("hashes/mix.c")
    with pytest.warns(UserWarning, match=r"\*\*"):
        tfun.check("x^2 + x")
