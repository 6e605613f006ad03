"""The installed package's main job."""
import math
from pathlib import Path

import lagcont

assert "venv" in lagcont.__file__ and (Path(lagcont.__file__).parent / "py.typed").exists()
model = lagcont.Model(equations=["x' = r*x*(1 - x(t - 1))"], parameters={"r": 1}, start={"x": 1}, vary={"r": [1, 2]})
diagram = model.run(cycles=True, search="sweep")
assert math.isclose(diagram["H1"].parameters["r"], math.pi / 2, rel_tol=1e-10)
assert math.isclose(diagram["PO1"].period[0], 4, rel_tol=1e-10)
diagram.plot().figure.savefig("diagram.png")
