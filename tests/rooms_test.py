"""Checks that each room includes only the rooms that it is built on."""
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Each room with those directly below it. It may also use what they use.
ROOMS = {
    "common": [],
    "core/linear_algebra": ["common"],
    "core/quadrature": ["core/linear_algebra"],
    "core/kernels": ["core/quadrature"],
    "core": ["core/kernels"],
    "core/pseudospectral": ["core"],
    "core/collocation": ["core"],
    "core/spectrum": ["core/pseudospectral"],
    "models/source": ["core"],
    "models/syntax": ["models/source"],
    "models/symbolic": ["models/syntax"],
    "models/file": ["models/symbolic"],
    "models/evaluation": ["models/symbolic"],
    "models/rewriting": ["models/evaluation"],
    "models": ["models/rewriting"],
    "models/export": ["models", "core/pseudospectral"],
    "models/examples": ["common"],
    "continuation/path": ["core/spectrum"],
    "continuation/tracing": ["continuation/path"],
    "continuation/equilibria": ["continuation/tracing"],
    "continuation/search": ["continuation/equilibria"],
    "continuation/simulation": ["continuation/equilibria", "core/collocation"],
    "continuation/cycles": ["continuation/equilibria", "core/collocation"],
    "continuation/plan": ["continuation/search", "continuation/cycles"],
    "diagram/formats": ["common"],
    "diagram/pictures": ["diagram/formats"],
    "diagram/report": ["diagram/pictures"],
    "diagram": ["diagram/report"],
    "api": ["models/file", "models/export", "models/examples", "continuation/plan", "continuation/simulation",
            "diagram"],
    "cli": ["common"],  # And the installed headers.
    "python": ["api"],
}
# These serve every kind of curve, and so may name none.
GENERIC = ("continuation/path", "continuation/tracing")


def reachable(room):
    return {room}.union(*map(reachable, ROOMS[room]))


def faults():
    for top in sorted({room.split("/")[0] for room in ROOMS}):
        for file in sorted((ROOT / top).rglob("*.[ch]pp")):
            name, text = file.relative_to(ROOT), file.read_text(encoding="utf-8")
            room = name.parent.as_posix()
            if room not in ROOMS:
                yield f"{name} is in no room of {Path(__file__).name}"
                continue
            for header in re.findall(r'#include "(.*)"', text):
                if Path(header).parent.as_posix() not in reachable(room):
                    yield f"{name} may not include {header}"
            if room in GENERIC:
                yield from (f"{name} names {kind}" for kind in re.findall(r"(?:Point|Curve)Kind::\w+", text))


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
