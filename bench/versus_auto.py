"""lagcont beside AUTO-07p, on the paper's two diagrams and on a plain ODE.

AUTO gets the exported ODE, with its analytic Jacobian and the paper's grid. Its compilation is not timed. Its job
is the positive branch, then the curve through the first Hopf point (and fold) in both directions; lagcont does the
same ranges unattended, with `--search sweep`, including any branches and curves that AUTO is not asked for.

usage: versus_auto.py PROGRAM
"""
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import exact
from examples import ROOT, example
from timing import measure, print_table

REPEATS = 15
HOPF = "3"  # AUTO's type code.


@dataclass
class Job:
    example: str
    hopf_points: list[float]
    changes: dict[str, Any]
    largest_step: float
    grid: dict[str, Any] = field(default_factory=lambda: {"N": 1})
    restarts: tuple[str, ...] = ("HB1",)


def ranges(first: tuple[str, float, float], second: tuple[str, float, float]) -> list[dict[str, Any]]:
    return [{"name": name, "from": low, "to": high} for name, low, high in (first, second)]


JOBS = [
    Job("beretta_breda", exact.beretta_breda(),
        {"parameters": {"tau": 0.5}, "vary": ranges(("tau", 0.5, 9), ("m", 1, 12))},
        0.25, {"N": 20, "rho": "(deltaJ + m/tau)/4", "quadrature": "nodes"}),
    Job("blowflies", exact.blowflies(),
        {"parameters": {"eta": 1.5}, "start": {"y": 6}, "vary": ranges(("eta", 1.5, 50), ("mu", 0.5, 3))},
        3, {"N": 20, "rho": "mu/2", "quadrature": "nodes"}),
    Job("reactor", exact.reactor(), {"parameters": {"Da": 0.01}}, 0.15, restarts=("HB1", "LP1", "HB2")),
]


def model_for(job: Job) -> dict[str, Any]:
    model = example(job.example)
    return {**model, **job.changes, "parameters": {**model["parameters"], **job.changes["parameters"]}}


def worst_error(found: list[float], wanted: list[float]) -> str:
    return f"{max(min(abs(value - want) for value in found) / want for want in wanted):.0e}"


def run_auto(job: Job, folder: Path) -> tuple[float, int, list[float]]:
    """CPU seconds, points, and the Hopf points of the sweep."""
    constants = (folder / "c.ode").read_text() + f"DSMAX = {job.largest_step}\n"
    seconds = 0.0
    points = 0
    hopf_points: list[float] = []
    restarts = [f"IRS = '{label}', ISW = 2, ILP = 0, s = 'sweep', DS = {side * job.largest_step / 5}\n"
                for label in job.restarts for side in (1, -1)]
    for restart in [f"DS = {job.largest_step / 5}\n", *restarts]:
        seconds += measure(["./ode.exe"], folder, constants + restart).cpu
        rows = [line.split() for line in (folder / "fort.7").read_text().splitlines()]
        rows = [row for row in rows if row[0] != "0"]
        points += len(rows)
        if "IRS" not in restart:
            hopf_points = [float(row[4]) for row in rows if row[2] == HOPF]
            shutil.copy(folder / "fort.8", folder / "s.sweep")
    return seconds, points, hopf_points


def compare(program: str, job: Job, folder: Path) -> list[str]:
    model = model_for(job)
    (folder / "model.json").write_text(json.dumps(model))
    (folder / "ode.json").write_text(json.dumps({**model, "discretization": job.grid}))
    measure([program, "ode", "ode.json", "--format", "auto", "-o", "."], folder)
    subprocess.run([ROOT / "scripts/compile-auto", folder / "ode"], check=True)

    # Taking turns spreads any disturbance of the machine over both.
    command = [program, "run", "model.json", "--json", "--threads", "1", "--search", "sweep"]
    turns = [(measure(command, folder), run_auto(job, folder)) for _ in range(REPEATS)]
    ours = statistics.median(mine.cpu for mine, _ in turns)
    theirs = statistics.median(auto[0] for _, auto in turns)
    result = json.loads(turns[0][0].output)
    swept = model["vary"][0]["name"]
    found = [point["parameters"][swept] for point in result["points"] if point["kind"] == "hopf"]
    _, auto_points, auto_found = turns[0][1]
    return [job.example, f"{1000 * ours:.1f}", str(sum(len(curve["unstable"]) for curve in result["curves"])),
            worst_error(found, job.hopf_points), f"{1000 * theirs:.0f}", str(auto_points),
            worst_error(auto_found, job.hopf_points), f"{theirs / ours:.1f}"]


def main() -> None:
    program = str(Path(sys.argv[1]).resolve())
    rows = [["diagram", "lagcont, ms", "points", "error", "AUTO, ms", "points", "error", "ratio"]]
    for job in JOBS:
        with tempfile.TemporaryDirectory() as folder:
            rows.append(compare(program, job, Path(folder)))
    print_table(rows)


if __name__ == "__main__":
    main()
