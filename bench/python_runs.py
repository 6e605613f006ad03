"""Many Beretta-Breda sweeps in one Python process, beside the command.

usage: python_runs.py PROGRAM, with the package on the path
"""
import statistics
import sys
import time
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import lagcont
from timing import measure, print_table

MODEL = lagcont.Model.example("beretta_breda").replace(search="sweep")
RUNS = 1000
BATCHES = 10


def resident_mebibytes() -> float:
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmRSS"].split()[0]) / 1024


def cpu_per_run(runs: int) -> float:
    began = time.process_time()
    for _ in range(runs):
        MODEL.run(threads=1)
    return (time.process_time() - began) / runs


def command_cpu(*arguments: str) -> float:
    return statistics.median(measure([str(Path(sys.argv[1]).resolve()), *arguments], Path()).cpu for _ in range(11))


def scan_seconds(pool: Executor) -> float:
    began = time.perf_counter()
    with pool:
        lagcont.scan(MODEL, [{"m": 6 + k / RUNS} for k in range(RUNS)], pool, progress=False)
    return time.perf_counter() - began


def main() -> None:
    # Taking turns spreads any disturbance of the machine over both.
    turns = [(cpu_per_run(RUNS // BATCHES),
              command_cpu("run", "beretta_breda", "--json", "--search", "sweep", "--threads", "1"),
              command_cpu("example")) for _ in range(BATCHES)]
    ours, command, start = (1000 * statistics.median(column) for column in zip(*turns))
    before = resident_mebibytes()
    cpu_per_run(10 * RUNS)
    growth = resident_mebibytes() - before
    threads, processes = scan_seconds(ThreadPoolExecutor(2)), scan_seconds(ProcessPoolExecutor(2))
    print_table([["measure", "value"], ["one sweep in Python, ms", f"{ours:.1f}"],
                 ["the command less its start, ms", f"{command - start:.1f}"],
                 ["1,000 sweeps on two threads, s", f"{threads:.1f}"],
                 ["the same on two processes, s", f"{processes:.1f}"],
                 ["growth of memory over 10,000 runs, MiB", f"{growth:.1f}"]])


if __name__ == "__main__":
    main()
