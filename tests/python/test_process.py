"""The installed wheel in a process of its own: what it loads, Ctrl-C, and the GIL."""

import importlib.metadata
import re
import sys
import threading
import time
from pathlib import Path

import pytest

import tfun

COMMAND = Path(sys.prefix) / "bin/tfun"
ON_EVERY_SYSTEM = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|z|gcc_s|stdc\+\+))\.so")


@pytest.mark.parametrize("file", [COMMAND, tfun._core.__file__])
def test_it_carries_what_it_loads(run, file):
    loaded = dict(re.findall(r"(\S+) => (\S+)", run("ldd", file)))
    carried = {name: path for name, path in loaded.items() if not ON_EVERY_SYSTEM.search(name)}
    assert any(name.startswith("libgmp") for name in carried)
    for path in carried.values():
        assert Path(path).resolve().is_relative_to(Path(sys.prefix).resolve()), loaded


def test_the_command_is_native_and_of_this_version(run):
    assert COMMAND.read_bytes().startswith(b"\x7fELF")
    assert run(COMMAND, "--version") == f"tfun {tfun.__version__}\n"
    assert importlib.metadata.version("tfun") == tfun.__version__


def test_it_has_types_and_licences():
    names = {file.name for file in importlib.metadata.files("tfun")}
    assert {"py.typed", "_core.pyi", "LICENSE", "libgmp-dev.txt", "LGPL-3", "nanobind.txt"} <= names


def test_the_stub_names_what_the_module_has():
    stub = (Path(tfun.__file__).parent / "_core.pyi").read_text()
    bound = set()
    for name, value in vars(tfun._core).items():
        bound |= {name, *(vars(value) if isinstance(value, type) else ())}
    declared = set(re.findall(r"(?:def|class) ([^\W_]\w*)", stub))
    assert declared == {name for name in bound if not name.startswith("_")} - {"version"}


def test_it_works_without_numpy(run):
    script = """
import sys
sys.modules["numpy"] = None
import tfun
print(tfun.eval(lambda x: x + 1, 1), tfun.Table.from_values([1, 0])(1))
"""
    assert run(sys.executable, "-c", script) == "2 0\n"


@pytest.mark.parametrize(
    "work",
    [
        "tfun.check('x + (x*x | 5)', width=48, method='sweep')",
        "tfun.jump('x ^= x >> 9; x += x * x | 5', 1, 2**50, width=64, timeout=0)",
        "tfun.search('xorr,mul,xorr', pattern=True, timeout=600)",
    ],
)
def test_ctrl_c_stops_long_work(run, work):
    script = f"""
import os, signal, threading, tfun
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.alarm(30)
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {work}
except KeyboardInterrupt:
    print(tfun.check("x + 1").single_cycle.verdict)
"""
    assert run(sys.executable, "-c", script) == "yes\n"


def test_other_threads_run_meanwhile():
    options = {"pattern": True, "width": 12, "timeout": 1, "threads": 1}
    worker = threading.Thread(target=tfun.search, args=["xorr,mul,xorr,mul,xorr"], kwargs=options)
    worker.start()
    turns = 0
    while worker.is_alive():
        time.sleep(0.001)
        turns += 1
    assert turns > 20
