"""The whole chart beside the curves of the sweep alone.

usage: box_search.py PROGRAM
"""
import json
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from examples import example
from large_systems import model_for
from timing import measure, print_table


def diffusion(cells: int) -> dict[str, Any]:
    """The stability boundary in the growth rate and the diffusivity."""
    model = model_for(cells)
    coupling = model["parameters"]["D"]
    return {**model, "max_unstable": 0, "vary": {"r": [1, 4.5], "D": [coupling / 2, coupling * 2]}}


def compare(program: str, name: str, model: dict[str, Any], repeats: int) -> list[str]:
    def run(search: str) -> tuple[float, int]:
        done = measure([program, "run", "-", "--json", "--threads", "1", "--search", search], Path(folder),
                       json.dumps(model))
        return done.cpu, len(json.loads(done.output)["curves"])

    with tempfile.TemporaryDirectory() as folder:
        turns = [(run("sweep"), run("box")) for _ in range(repeats)]
    sweep, box = (statistics.median(turn[k][0] for turn in turns) for k in (0, 1))
    return [name, f"{1000 * sweep:.1f}", str(turns[0][0][1]), f"{1000 * box:.1f}", str(turns[0][1][1]),
            f"{box / sweep:.1f}"]


def main() -> None:
    program = str(Path(sys.argv[1]).resolve())
    rows = [["diagram", "sweep, ms", "curves", "box, ms", "curves", "ratio"]]
    rows += [compare(program, name, example(name), 31) for name in ("beretta_breda", "blowflies", "reactor")]
    rows += [compare(program, f"diffusion, {cells:,} cells", diffusion(cells), 3) for cells in (100, 1000)]
    print_table(rows)


if __name__ == "__main__":
    main()
