"""Continuation and bifurcation analysis of delay and renewal equations.

>>> model = Model.example("beretta_breda")
>>> diagram = model.with_values(m=7.5).run(cycles=True)
>>> axes = diagram.plot()
"""
from ._core import InputError, RunError, examples, version as _version
from ._diagram import Curve, Diagram, Orbit, Point, Region
from ._model import Findings, Model, ModelWarning, load
from ._results import Roots, Solution
from ._scan import scan

__version__ = _version()
__all__ = ["Curve", "Diagram", "Findings", "InputError", "Model", "ModelWarning", "Orbit", "Point", "Region", "Roots",
           "RunError", "Solution", "examples", "load", "scan"]
