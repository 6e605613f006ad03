"""Branches of periodic orbits, with their multipliers, beside AUTO-07p.

AUTO follows the Beretta-Breda branch at m = 7 from its first Hopf point, on 10 intervals of degree 4 with 20 points:
on the exported ODE at N = 20, and on the chain of 8 ODEs that is exact for this kernel. Only that job is timed.
lagcont's time includes the equilibria. Errors are those of the period at tau = 2, against AUTO on the chain with a
fine mesh.

usage: cycles.py PROGRAM
"""
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from examples import ROOT, example
from timing import measure, print_table

REPEATS = 15
USER_POINT = "-4"  # AUTO's type code.
RANGE = [{"name": "tau", "from": 0.5, "to": 12}]
MACKEY_GLASS = {"parameters": {"tau": 0.3}, "equations": ["x' = 2*x(t - tau)/(1 + x(t - tau)^10) - x"],
                "start": {"x": 1}, "vary": {"tau": [0.3, 2]}, "max_unstable": 0, "cycles": {"doublings": 0}}
CHAIN = {"parameters": {"tau": 1}, "define": {"r": "7/tau"},
         "equations": ["y' = -y/2 + z[7]", "z[1]' = r*350*y*exp(-7*y) - (r + 1)*z[1]",
                       "z[i]' = r*z[i-1] - (r + 1)*z[i] for i = 2..7"],
         "start": {"y": 0.8, "z": 0.6}, "vary": RANGE, "discretization": {"N": 1}}


def beretta_breda() -> dict[str, Any]:
    return {**example("beretta_breda"), "vary": RANGE, "search": "sweep", "max_unstable": 0}


class Auto:
    """An exported ODE, compiled, and swept up to its Hopf points."""

    def __init__(self, program: str, model: dict[str, Any], folder: Path) -> None:
        folder.mkdir()
        (folder / "ode.json").write_text(json.dumps(model))
        measure([program, "ode", "ode.json", "--format", "auto", "-o", "."], folder)
        subprocess.run([ROOT / "scripts/compile-auto", folder / "ode"], check=True)
        self.folder = folder
        self.constants = (folder / "c.ode").read_text()
        measure(["./ode.exe"], folder, self.constants + "DS = 0.05, DSMAX = 0.25\n")
        shutil.copy(folder / "fort.8", folder / "s.sweep")

    def branch(self, intervals: int = 10, degree: int = 4) -> tuple[float, float]:
        """CPU seconds, and the period at tau = 2."""
        job = (f"IRS = 'HB1', s = 'sweep', IPS = 2, ICP = [1, 11], NTST = {intervals}, NCOL = {degree}, NMX = 20\n"
               "DS = 0.1, DSMAX = 0.3, UZR = {1: 2.0}\n")
        seconds = measure(["./ode.exe"], self.folder, self.constants + job).cpu
        rows = [line.split() for line in (self.folder / "fort.7").read_text().splitlines()]
        return seconds, next(float(row[-1]) for row in rows if row[0] != "0" and row[2] == USER_POINT)


def main() -> None:
    program = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        grid = {"N": 20, "rho": "(deltaJ + m/tau)/4", "quadrature": "nodes"}
        peers = {"AUTO, N = 20": Auto(program, {**beretta_breda(), "discretization": grid}, folder / "grid"),
                 "AUTO, the chain": Auto(program, CHAIN, folder / "chain")}
        truth = peers["AUTO, the chain"].branch(60, 7)[1]
        (folder / "model.json").write_text(json.dumps({**beretta_breda(), "cycles": {"at": 2}}))
        (folder / "glass.json").write_text(json.dumps(MACKEY_GLASS))

        def ours(file: str) -> tuple[float, Any]:
            done = measure([program, "run", file, "--json", "--threads", "1", "--search", "sweep"], folder)
            return done.cpu, json.loads(done.output)

        turns = [[ours("model.json"), *(peer.branch() for peer in peers.values()), ours("glass.json")]
                 for _ in range(REPEATS)]
    seconds = [statistics.median(turn[k][0] for turn in turns) for k in range(4)]
    periods = [turns[0][0][1]["orbits"][0]["period"], turns[0][1][1], turns[0][2][1]]
    print_table([["Beretta-Breda's orbits", "ms", "error", "ratio"],
                 *([name, f"{1000 * time:.0f}", f"{abs(period / truth - 1):.0e}", f"{time / seconds[0]:.1f}"]
                   for name, time, period in zip(["lagcont", *peers], seconds, periods))])
    doubling = next(point for point in turns[0][3][1]["points"] if point["kind"] == "period_doubling")
    print(f"Mackey-Glass's first branch up to tau = 2 takes {1000 * seconds[3]:.0f} ms; its doubling has the estimated"
          f" error {doubling['error']:.0e}.\n")


if __name__ == "__main__":
    main()
