"""Times whole processes."""
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Measurement:
    cpu: float
    wall: float
    mebibytes: float
    output: str


def measure(command: Sequence[str], folder: Path, given: str = "") -> Measurement:
    """Runs a command once, on one thread. CPU time is user plus system, in seconds."""
    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+") as sink:
        source.write(given)
        source.seek(0)
        began = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdin=source, stdout=sink, stderr=subprocess.DEVNULL,
                                   env={**os.environ, "OMP_NUM_THREADS": "1"})
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            raise RuntimeError(f"{' '.join(command)} ended with status {process.returncode}")
        sink.seek(0)
        return Measurement(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024, sink.read())


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """As Markdown; the first row is the header."""
    for index, row in enumerate(rows):
        print("| " + " | ".join(row) + " |")
        if index == 0:
            print("|" + "---|" * len(row))
    print()
