"""cmake --install, the .deb, and tfun as part of another project."""

import json
import re
import shlex
from pathlib import Path

import pytest

CONSUMER = Path(__file__).parent / "consumer"


def test_an_outside_project_builds_against_the_installed_copy(run, prefix, tmp_path):
    run("cmake", "-S", CONSUMER, "-B", tmp_path, "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path)
    assert run(tmp_path / "consumer").splitlines() == ["yes", "6", "C % 8 in {5, 7}", "PNG"]


def test_add_subdirectory_leaves_the_outer_project_alone(run, root, tmp_path):
    settings = f"-DTFUN_SOURCE={root}", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"
    run("cmake", "-S", CONSUMER, "-B", tmp_path, "-GNinja", *settings)
    units = json.loads((tmp_path / "compile_commands.json").read_text())
    [command] = [unit["command"] for unit in units if unit["file"] == str(CONSUMER / "main.cpp")]
    assert "-Wshadow" not in command
    run(*shlex.split(command), "-fsyntax-only", cwd=tmp_path)
    run("cmake", "--install", tmp_path, "--prefix", tmp_path / "installed")
    assert not (tmp_path / "installed").exists()


def test_the_umbrella_header_has_every_other(root):
    folder = root / "include/tfun"
    included = re.findall(r'"tfun/(.*)"', (folder / "tfun.h").read_text())
    assert {*included, "tfun.h"} == {header.name for header in folder.iterdir()}


def test_the_module_for_mpi_is_where_the_command_looks(root, prefix):
    if not (root / "build/tfun_mpi.so").exists():
        pytest.skip("built without MPI")
    assert (prefix / "bin/../lib/tfun/tfun_mpi.so").is_file()


def test_the_man_page_has_every_command_and_option(run, prefix, commands):
    page = (prefix / "share/man/man1/tfun.1").read_text().replace("\\-", "-")
    for command in commands:
        assert f".SS tfun {command}\n" in page
        options = re.findall(r"^  (?:-\w,)?(--[\w-]+)", run("tfun", command, "--help"), re.M)
        assert "--json" in options
        assert [option for option in options if option not in page] == ["--help"]


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("tfun che", "check"),
        ("tfun check --req", "--require"),
        ("tfun eval --req", ""),
        ("tfun eval --js", "--json"),
        ("tfun eval --let -", ""),
        ("tfun eval fi", ""),
    ],
)
def test_completion(run, prefix, line, offered):
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                _tfun tfun "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}" """
    completion = prefix / "share/bash-completion/completions/tfun"
    assert run("bash", "-c", script, completion, *line.split()).strip() == offered


def test_the_deb(run, root, tmp_path):
    run("cpack", "--config", root / "build/CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    [package] = tmp_path.glob("tfun_*.deb")
    depends = {entry.split()[0] for entry in run("dpkg-deb", "-f", package, "Depends").split(",")}
    assert {"libc6", "libgmp10", "libgmp-dev", "libcadical-dev", "libasmjit-dev"} <= depends
    run("dpkg-deb", "-x", package, tmp_path / "unpacked")
    usr = tmp_path / "unpacked/usr"
    for pattern in (
        "include/tfun/tfun.h",
        "lib/**/libtfun.a",
        "lib/**/cmake/tfun/tfun-config.cmake",
        "share/man/man1/tfun.1",
        "share/bash-completion/completions/tfun",
        "share/doc/tfun/copyright",
        "share/doc/tfun/licenses/libcadical-dev.txt",
    ):
        assert list(usr.glob(pattern)), pattern
    assert run(usr / "bin/tfun", "eval", "x + 1", "1") == "0x2\n"
