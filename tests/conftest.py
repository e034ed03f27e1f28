"""The tests in Python run after `./dev build`, in an environment that has the wheel installed."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def root() -> Path:
    return ROOT


@pytest.fixture(scope="session")
def run() -> Callable[..., str]:
    """Runs a command that must succeed, with build/tfun first on the PATH, and gives its output."""

    def checked(*command: Any, **options: Any) -> str:
        options.setdefault("env", {**os.environ, "PATH": f"{ROOT / 'build'}:{os.environ['PATH']}"})
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=600,
            **options,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return checked


@pytest.fixture(scope="session")
def commands(run: Callable[..., str]) -> list[str]:
    listing = run("tfun", "--help").split("Commands:\n")[1].split("\n\n")[0]
    names = [line.split()[0] for line in listing.splitlines()]
    assert "check" in names
    return names


@pytest.fixture(scope="session")
def prefix(run: Callable[..., str], tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Where `cmake --install` has put a copy."""
    folder = tmp_path_factory.mktemp("prefix")
    run("cmake", "--install", ROOT / "build", "--prefix", folder)
    return folder
