"""Survival with an inner integral that is computed anew at each outer node, beside one that is a running integral.

usage: nested_integrals.py PROGRAM
"""
import json
import statistics
import sys
from pathlib import Path

from timing import measure, print_table

REPEATS = 5
SHAPES = (3.5, 1, 0.7)
WEIGHTS = {"1, a running integral": "1", "exp(u - s)": "exp(u - s)", "1/(1 + s u)": "1/(1 + s*u)"}


def model_for(shape: float, weight: str) -> str:
    survival = f"exp(-integral({weight}*P(t - u), u, 0, s))"
    return json.dumps({
        "parameters": {"R": 1.5, "T": 2},
        "equations": [f"b = R*integral(gamma_pdf(s, {shape}, {shape})*{survival}*b(t - s), s, 0, inf)",
                      "P' = integral(gamma_pdf(s, 2.5, 2.5/T)*b(t - s), s, 0, inf) - P"],
        "start": {"b": 0.4, "P": 0.4}, "bounds": {"b": [0, None], "P": [0, None]},
        "vary": {"R": [0.5, 8], "T": [0.2, 5]}, "max_unstable": 0})


def compare(program: str, shape: float) -> list[list[str]]:
    command = [program, "run", "-", "--json", "--threads", "1", "--search"]
    runs = [(weight, search) for weight in WEIGHTS.values() for search in ("sweep", "box")]
    turns = [[measure([*command, search], Path(), model_for(shape, weight)).cpu for weight, search in runs]
             for _ in range(REPEATS)]
    times = [1000 * statistics.median(column) for column in zip(*turns)]
    return [[str(shape), name, f"{sweep:,.0f}", f"{box:,.0f}", f"{sweep / times[0]:.1f}"]
            for name, sweep, box in zip(WEIGHTS, times[::2], times[1::2])]


def main() -> None:
    program = str(Path(sys.argv[1]).resolve())
    print_table([["shape", "inner weight", "sweep, ms", "box, ms", "ratio of the sweeps"],
                 *(row for shape in SHAPES for row in compare(program, shape))])


if __name__ == "__main__":
    main()
