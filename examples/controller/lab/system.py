"""Paths, and the ways in which the lab runs programs, calls the kernel and waits."""

import ctypes
import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parents[1]
REPOSITORY = EXAMPLE.parents[1]
WORK = Path("/run/lab")
"""All the lab's files. It is in memory, and exists only inside the sandbox."""

PATIENCE_SECONDS = 90


class LabError(Exception):
    """Something that the user should be told, with no traceback."""


def run(*command: str | Path, script: str = "") -> str:
    """Runs a program to its end, with the script as its input, and returns its output."""
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise LabError(f"{command[0]} failed: {done.stderr.strip()}")
    return done.stdout


def libc(function: str, *arguments: object) -> None:
    """Calls the C library, for what Python 3.11 has no function of its own."""
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*arguments) != 0:
        raise LabError(f"{function} failed: {os.strerror(ctypes.get_errno())}")


def wait_until(what: str, condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise LabError(f"gave up waiting until {what}")
        time.sleep(0.1)
