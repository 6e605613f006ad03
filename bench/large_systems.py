"""The diffusive logistic equation with a gamma-distributed past, swept through its first three Hopf points.

usage: large_systems.py PROGRAM
"""
import json
import sys
import tempfile
from pathlib import Path
from typing import Any

import exact
from timing import measure, print_table

DIFFUSIVITY = 0.02


def model_for(cells: int) -> dict[str, Any]:
    equations = [f"u{i}' = D*(u{max(i - 1, 0)} - 2*u{i} + u{min(i + 1, cells - 1)})"
                 f" + r*u{i}*(1 - integral(gamma_pdf(s, 4, 4)*u{i}(t-s), s, 0, inf))" for i in range(cells)]
    return {"parameters": {"r": 1, "D": DIFFUSIVITY * cells ** 2}, "equations": equations,
            "vary": [{"name": "r", "from": 1, "to": 4.5}]}


def main() -> None:
    program = str(Path(sys.argv[1]).resolve())
    rows = [["cells", "seconds", "times the cost of 100", "MiB", "Hopf points", "error"]]
    base = 0.0
    for cells in (100, 1000, 10000):
        text = json.dumps(model_for(cells))
        with tempfile.TemporaryDirectory() as folder:
            repeats = 5 if cells < 5000 else 1
            runs = [measure([program, "run", "-", "--json"], Path(folder), text) for _ in range(repeats)]
        run = min(runs, key=lambda measurement: measurement.cpu)
        base = base or run.cpu
        found = sorted(point["parameters"]["r"] for point in json.loads(run.output)["points"])
        error = max(abs(value / exact.diffusive_mode(mode, cells, DIFFUSIVITY) - 1) for mode, value in enumerate(found))
        rows.append([str(cells), f"{run.cpu:.2f}", f"{run.cpu / base:.1f}", f"{run.mebibytes:.0f}", str(len(found)),
                     f"{error:.0e}"])
    print_table(rows)


if __name__ == "__main__":
    main()
