"""Simulation beside R's deSolve, and its cost as the final time grows.

Each solver gets the loosest of its settings whose error is below the goal. The reference is the method of steps, by the
classical Runge-Kutta method in extended precision with a very short step.

usage: simulation.py PROGRAM
"""
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from timing import measure, print_table

HERE = Path(__file__).resolve().parent
TAU, HISTORY, END, EVERY = 10, 0.5, 10000, 100
GOAL = 3e-8
Solver = Callable[[float], tuple[float, list[float]]]

REFERENCE = """
#include <stdio.h>
enum { N = 20000 };
static long double x[N + 1], slope[N + 1], next[N + 1];
static long double births(long double u) { long double v = u*u*u*u*u; return 0.2L*u/(1 + v*v); }
int main(void) {
    const long double h = (long double)TAU/N;
    for (int k = 0; k <= N; ++k) x[k] = HISTORY;
    for (int lap = 1; lap*TAU <= END; ++lap) {
        next[0] = x[N];
        for (int k = 0; k < N; ++k) {
            long double y = next[k], middle = births((x[k] + x[k+1])/2 + h*(slope[k] - slope[k+1])/8);
            long double a = births(x[k]) - y/10, b = middle - (y + h*a/2)/10, c = middle - (y + h*b/2)/10;
            next[k+1] = y + h*(a + 2*b + 2*c + births(x[k+1]) - (y + h*c)/10)/6;
        }
        for (int k = 0; k <= N; ++k) { slope[k] = births(x[k]) - next[k]/10; x[k] = next[k]; }
        if (lap*TAU % EVERY == 0) printf("%.17Lg\\n", x[N]);
    }
}
"""


def reference(folder: Path) -> list[float]:
    defines = [f"-DTAU={TAU}", f"-DHISTORY={HISTORY}", f"-DEND={END}", f"-DEVERY={EVERY}"]
    subprocess.run(["cc", "-O2", *defines, "-x", "c", "-", "-o", folder / "reference"], input=REFERENCE, text=True,
                   check=True)
    return [float(line) for line in measure(["./reference"], folder).output.split()]


def lagcont(program: str, folder: Path) -> Solver:
    """As with R, the program's own start is not counted."""
    equation = f"x' = 0.2*x(t - {TAU})/(1 + x(t - {TAU})^10) - 0.1*x"
    model = json.dumps({"equations": [equation], "history": {"x": HISTORY}})

    def solve(tolerance: float) -> tuple[float, list[float]]:
        done = measure([program, "simulate", "-", "--json", "--to", str(END), "--step", str(EVERY), "--tolerance",
                        str(tolerance)], folder, model)
        start = measure([program, "simulate", "-", "--json", "--to", "1"], folder, model).cpu
        return done.cpu - start, json.loads(done.output)["state"]["x"][1:]
    return solve


def desolve(folder: Path) -> Solver:
    """R's own start is not counted."""
    source = f"#define TAU {TAU}\n#define HISTORY {HISTORY}\n" + (HERE / "mackey_glass.c").read_text()
    (folder / "model.c").write_text(source)
    subprocess.run(["R", "CMD", "SHLIB", "model.c"], cwd=folder, check=True, capture_output=True)

    def solve(tolerance: float) -> tuple[float, list[float]]:
        script = f"""library(deSolve); dyn.load("model.so")
            cpu <- system.time(x <- dede(c(x = {HISTORY}), seq(0, {END}, {EVERY}), "rates", NULL, dllname = "model",
                initfunc = "initialize", rtol = {tolerance}, atol = {tolerance}, maxsteps = 1e7,
                control = list(mxhist = 1e4, interpol = 2)))
            cat(format(c(cpu[1] + cpu[2], x[-1, 2]), digits = 17))"""
        seconds, *values = map(float, measure(["Rscript", "-"], folder, script).output.split())
        return seconds, values
    return solve


def at_goal(solve: Solver, settings: Sequence[float], exact: list[float]) -> tuple[float, float, float]:
    """The setting, its error and its time. If none meets the goal, the last."""
    for setting in settings:
        error = max(abs(value - want) for value, want in zip(solve(setting)[1], exact, strict=True))
        if error < GOAL:
            break
    return setting, error, statistics.median(solve(setting)[0] for _ in range(15))


def main() -> None:
    program = str(Path(sys.argv[1]).resolve())
    tolerances = [10 ** (-k / 2) for k in range(8, 29)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        exact = reference(folder)
        results = {"lagcont": at_goal(lagcont(program, folder), tolerances[:-2], exact)}
        if shutil.which("Rscript"):
            results["deSolve, compiled"] = at_goal(desolve(folder), tolerances, exact)
        print_table([["solver", "tolerance", "error", "ms", "ratio"]] + [
            [solver, f"{setting:.0e}", f"{error:.0e}", f"{1000 * cpu:.1f}", f"{cpu / results['lagcont'][2]:.1f}"]
            for solver, (setting, error, cpu) in results.items()])
        times = [statistics.median(measure([program, "simulate", "beretta_breda", "--set", "tau=2.2", "--json", "--to",
                                            str(end)], folder).cpu for _ in range(5)) for end in (400, 4000)]
    print_table([["Beretta-Breda to 400, ms", "to 4,000, ms", "ratio"],
                 [f"{1000 * times[0]:.0f}", f"{1000 * times[1]:.0f}", f"{times[1] / times[0]:.1f}"]])


if __name__ == "__main__":
    main()
