"""The diffusive logistic equation with a gamma-distributed past, swept through its first Hopf points.

usage: large_systems.py PROGRAM
"""
import json
import sys
import tempfile
from pathlib import Path
from typing import Any

import exact
from timing import Measurement, measure, print_table

DIFFUSIVITY = 0.02


def growth(cell: str) -> str:
    return f"r*{cell}*(1 - integral(gamma_pdf(s, 4, 4)*{cell}(t-s), s, 0, inf))"


def model_for(cells: int) -> dict[str, Any]:
    equations = [f"u{i}' = D*(u{max(i - 1, 0)} - 2*u{i} + u{min(i + 1, cells - 1)})"
                 f" + {growth(f'u{i}')}" for i in range(cells)]
    return {"parameters": {"r": 1, "D": DIFFUSIVITY * cells ** 2}, "equations": equations,
            "vary": [{"name": "r", "from": 1, "to": 4.5}]}


def indexed_line(cells: int) -> dict[str, Any]:
    """The same model in one line."""
    equation = f"u[i]' = D*(u[max(i-1, 1)] - 2*u[i] + u[min(i+1, n)]) + {growth('u[i]')} for i = 1..n"
    return {**model_for(1), "parameters": {"r": 1, "n": cells, "D": DIFFUSIVITY * cells ** 2}, "equations": [equation]}


def grid(side: int) -> dict[str, Any]:
    """On a square, where the two modes after the constant one cross together."""
    equation = ("u[i,j]' = D*(u[max(i-1, 1), j] + u[min(i+1, n), j] + u[i, max(j-1, 1)] + u[i, min(j+1, n)] - 4*u[i,j])"
                f" + {growth('u[i,j]')} for i = 1..n, j = 1..n")
    return {**indexed_line(side), "equations": [equation], "vary": {"r": [1, 2.7]}}


def main() -> None:
    program = str(Path(sys.argv[1]).resolve())
    # The grids come first: a child's memory is never counted below that of this script, which the lines raise.
    jobs = [(f"{side} by {side}", side, grid(side)) for side in (10, 30, 60)]
    jobs += [(f"{cells:,}", cells, model_for(cells)) for cells in (100, 1000, 10000)]
    jobs += [("50,000", 50000, indexed_line(50000))]
    rows = [["cells", "seconds", "MiB", "Hopf points", "error"]]
    for name, side, model in jobs:
        with tempfile.TemporaryDirectory() as folder:
            runs: list[Measurement] = []
            while len(runs) < 5 and sum(run.cpu for run in runs) < 5:
                runs.append(measure([program, "run", "-", "--json"], Path(folder), json.dumps(model)))
        run = min(runs, key=lambda measurement: measurement.cpu)
        found = sorted(point["parameters"]["r"] for point in json.loads(run.output)["points"])
        error = max(abs(value / exact.diffusive_mode(mode, side, DIFFUSIVITY) - 1) for mode, value in enumerate(found))
        rows.append([name, f"{run.cpu:.3g}", f"{run.mebibytes:.0f}", str(len(found)), f"{error:.0e}"])
    print_table(rows)


if __name__ == "__main__":
    main()
