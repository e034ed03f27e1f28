"""Runs every example in the manual and in the help, and follows every link between the pages.

Each page has a scratch folder, with a copy of examples/, in which its blocks run in order:

    console  a line after `$ ` goes to bash, and its standard output must be the lines that follow;
             a line `...` stands for any lines
    pycon    is a doctest
    cpp      is compiled against the installed library and run, if it has a `main`; a `text` block
             right after it is its output
"""

import doctest
import re
import shutil
import textwrap
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/**/*.md")), *ROOT.glob("examples/*.md")]
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.M | re.S)
END_OF_OUTPUT = "\x1e"


class Block(NamedTuple):
    language: str
    text: str
    line: int


def blocks(page: Path) -> list[Block]:
    text = page.read_text()
    return [
        Block(match[2], textwrap.dedent(match[3]), text.count("\n", 0, match.start()) + 1)
        for match in FENCE.finditer(text)
    ]


def pages_with(language: str) -> pytest.MarkDecorator:
    chosen = [page for page in PAGES if any(block.language == language for block in blocks(page))]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.name)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    if (ROOT / "examples").is_dir():
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def commands_of(block: str) -> list[tuple[str, str]]:
    """Each command with its output. It goes on after a backslash, and to a here-document's end."""
    found = []
    for entry in re.split(r"^\$ ", block, flags=re.M)[1:]:
        command = re.match(
            r""".*<<-? *['"]?(\w+)['"]?.*\n(?s:.*?)^\1\n|(.*\\\n)*.*\n""", entry, re.M
        )
        found.append((command[0], entry[command.end() :]))
    return found


def matches(expected: str, actual: str) -> bool:
    def lines(text: str) -> list[str]:
        return [line.rstrip() for line in text.rstrip().splitlines()]

    pattern = "".join(
        r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line + "\n")
        for line in lines(expected)
    )
    return re.fullmatch(pattern, "".join(line + "\n" for line in lines(actual))) is not None


def test_the_comparison_can_fail():
    assert matches("a\n...\nd\n", "a\nb\nc\nd\n")
    assert not matches("a\n...\nd\n", "a\nb\n")
    assert not matches("", "a\n")
    assert commands_of("$ a \\\n b\nc\n$ d <<'E'\ne\nE\nf\n") == [
        ("a \\\n b\n", "c\n"),
        ("d <<'E'\ne\nE\n", "f\n"),
    ]


@pages_with("console")
def test_console(page, run, scratch):
    examples = [
        (block.line, *example)
        for block in blocks(page)
        if block.language == "console"
        for example in commands_of(block.text)
    ]
    # One shell runs the page, and `$?` is kept for the next command.
    end = f"status=$?; printf '{END_OF_OUTPUT}'; (exit $status)\n"
    script = "".join(command + end for _, command, _ in examples) + "true"
    outputs = run("bash", "-c", script, errors="replace").split(END_OF_OUTPUT)[:-1]
    wrong = [
        f"{page.name}:{line}: $ {command}expected:\n{expected}got:\n{actual}"
        for (line, command, expected), actual in zip(examples, outputs, strict=True)
        if not matches(expected, actual)
    ]
    if wrong:
        pytest.fail("\n".join(wrong), pytrace=False)


@pages_with("pycon")
def test_pycon(page, scratch):
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    names = {}
    for block in blocks(page):
        if block.language == "pycon":
            test = doctest.DocTestParser().get_doctest(block.text, names, "", page.name, block.line)
            runner.run(test, clear_globs=False)
            names = test.globs
    assert runner.tries > 0
    assert runner.failures == 0


def programs() -> list:
    found = []
    for page in PAGES:
        on_page = blocks(page)
        for block, after in zip(on_page, [*on_page[1:], None], strict=False):
            if block.language == "cpp" and re.search(r"\bint main\(", block.text):
                output = after.text if after and after.language == "text" else "..."
                found.append(pytest.param(block.text, output, id=f"{page.name}:{block.line}"))
    return found


@pytest.mark.parametrize(("source", "output"), programs())
def test_cpp(source, output, run, prefix, scratch):
    shutil.copy(ROOT / "tests/install/consumer/CMakeLists.txt", scratch)
    (scratch / "main.cpp").write_text(source)
    run("cmake", "-B", "build", "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "build")
    actual = run("build/consumer")
    assert matches(output, actual), actual


def test_each_help_ends_with_an_example_that_runs(run, commands, scratch):
    for command in commands:
        heading, example = run("tfun", command, "--help").strip().splitlines()[-2:]
        assert heading == "Example:"
        assert example.startswith(f"  tfun {command} ")
        run("bash", "-c", example)


def prose(page: Path) -> str:
    return FENCE.sub("", page.read_text())


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ +(.*)", prose(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    broken = []
    for link in re.findall(r"\]\(([^):]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []
