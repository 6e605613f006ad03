"""What all results have in common, and the two simple ones."""
from __future__ import annotations

import json
import os
from typing import TYPE_CHECKING, Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from . import _core

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

Array = NDArray[np.float64]
Path = Union[str, "os.PathLike[str]"]
Limits = tuple[Optional[float], Optional[float]]

VIEWS = ("curves", "orbits", "multipliers", "profile")


def array(values: list[Optional[float]]) -> Array:
    """With NaN for null."""
    return np.array(values, dtype=np.float64)


def arrays(columns: dict[str, list[Optional[float]]]) -> dict[str, Array]:
    return {name: array(values) for name, values in columns.items()}


def complex_array(values: list[dict[str, float]]) -> NDArray[np.complex128]:
    return np.array([complex(value["re"], value["im"]) for value in values], dtype=np.complex128)


def table(names: dict[str, Any], fixed: dict[str, Any]) -> dict[str, Any]:
    """The model's names stand as they are. A fixed column whose name they take gets an underscore, as in CSV."""
    columns = dict(names)
    for name, value in fixed.items():
        while name in columns:
            name += "_"
        columns[name] = value
    return columns


def dataframe(data: Any) -> pandas.DataFrame:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_dataframe() needs pandas") from error
    return pandas.DataFrame(data)


class Picture:
    """Something that can be drawn."""

    _native: _core.Result
    _view = "curves"
    _orbit: Optional[int] = None

    def _options(self, x: str = "", y: str = "", *, xlim: Limits = (None, None), ylim: Limits = (None, None),
                 logx: Optional[bool] = None, logy: Optional[bool] = None, xlabel: Optional[str] = None,
                 ylabel: Optional[str] = None, title: Optional[str] = None, labels: bool = True,
                 sweep_points: bool = False, view: Optional[str] = None) -> dict[str, Any]:
        if view not in (None, *VIEWS):
            raise _core.InputError(f"the view is {view!r}, but must be one of {', '.join(VIEWS)}")
        return {"x": (x, *xlim, logx, xlabel), "y": (y, *ylim, logy, ylabel), "title": title, "labels": labels,
                "sweep_points": sweep_points, "view": VIEWS.index(view or self._view), "orbit": self._orbit}

    def plot(self, x: str = "", y: str = "", *, ax: Optional[Axes] = None, legend: bool = True, **options: Any) -> Axes:
        """Draws on Matplotlib axes, by default those of a new figure, and returns them.

        `x` and `y` name what the axes show, as for `lagcont plot`. The options are `xlim`, `ylim`, `logx`, `logy`,
        `xlabel`, `ylabel`, `title`, `labels`, `sweep_points`, and `view`: "orbits", "multipliers" or "profile".
        """
        chart = self._native.chart(self._options(x, y, **options))
        chart["round"] = options.get("view") == "multipliers"
        try:
            from ._drawing import draw
        except ImportError as error:
            raise ImportError("plot() needs Matplotlib; to_svg() does not") from error
        return draw(chart, ax, legend)

    def to_svg(self, x: str = "", y: str = "", **options: Any) -> str:
        """The picture that `lagcont plot` draws. The options are those of `plot`."""
        return self._native.svg(self._options(x, y, **options))

    def _repr_svg_(self) -> Optional[str]:
        try:
            return self.to_svg()
        except _core.InputError:  # There is nothing to draw.
            return None


class Result(Picture):
    """The outcome of one call. Its attributes are named as in its JSON."""

    name: str
    complete: bool
    """False if it falls short; the warnings then say where."""
    warnings: list[str]
    notes: list[str]

    def __init__(self, native: _core.Result, members: dict[str, Any]) -> None:
        self._native = native
        self.name = members["name"]
        self.complete = members["complete"]
        self.warnings = members["warnings"]
        self.notes = members.get("notes", [])

    def to_json(self) -> str:
        """What the command prints with --json."""
        return self._native.json()

    def write(self, folder: Path) -> None:
        """Writes the files that the command writes. `lagcont.load` reads them back."""
        self._native.write(folder)

    def __repr__(self) -> str:
        return self._native.summary().rstrip()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (type(self), self.to_json())


def _unpickled(kind: Any, text: str) -> Any:
    return kind(_core.Result.parse(text))


class Roots(Result):
    """An equilibrium with its rightmost characteristic roots."""

    state: dict[str, float]
    unstable: int
    roots: NDArray[np.complex128]
    """Rightmost first, with both members of a pair."""
    errors: Array

    def __init__(self, native: _core.Result) -> None:
        members = json.loads(native.json())
        super().__init__(native, members)
        self.state = {name: float(value) for name, value in members["state"].items()}
        self.unstable = members["unstable"]
        self.roots = complex_array(members["roots"])
        self.errors = array([root["error"] for root in members["roots"]])

    def to_dataframe(self) -> pandas.DataFrame:
        """A row for each root."""
        return dataframe({"re": self.roots.real, "im": self.roots.imag, "error": self.errors})


class Solution(Result):
    """A solution in time."""

    t: Array
    state: dict[str, Array]
    behaviour: str
    """One of "settles", "oscillates" and "neither"."""
    period: Optional[float]
    lag: float
    model: dict[str, Any]

    def __init__(self, native: _core.Result) -> None:
        head, columns = native.solution_parts()
        members = json.loads(head)
        super().__init__(native, members)
        self.t, *values = (np.frombuffer(column).copy() for column in columns)
        self.state = dict(zip(members["state"], values))
        self.behaviour = members["behaviour"]
        self.period = members["period"]
        self.lag = members["lag"]
        self.model = members["model"]

    def to_dataframe(self) -> pandas.DataFrame:
        """A row for each time."""
        return dataframe({"t": self.t, **self.state})
