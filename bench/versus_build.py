"""The Beretta-Breda job of versus_auto.py beside another build of lagcont, such as an earlier release.

usage: versus_build.py PROGRAM OTHER_PROGRAM
"""
import json
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from timing import measure, print_table
from versus_auto import JOBS, model_for

REPEATS = 200


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.json").write_text(json.dumps(model_for(JOBS[0])))
        commands = []
        for k, program in enumerate(sys.argv[1:3]):
            # How a file came into the system's cache changes its start by a tenth, so both are copied alike.
            command = [shutil.copy(program, folder / f"program{k}"), "run"]
            searches = "--search" in measure([*command, "--help"], folder).output
            commands.append([*command, "model.json", "--json", "--threads", "1", *["--search", "sweep"] * searches])
        turns = [[measure(command, folder).cpu for command in commands] for _ in range(REPEATS)]
    ours, theirs = (1000 * statistics.median(column) for column in zip(*turns))
    print_table([["this build, ms", "the other, ms", "ratio"],
                 [f"{ours:.1f}", f"{theirs:.1f}", f"{theirs / ours:.2f}"]])


if __name__ == "__main__":
    main()
