"""A bifurcation diagram and its parts. docs/commands.md and docs/cycles.md describe their attributes."""
from __future__ import annotations

import json
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._results import Array, Picture, Result, array, arrays, complex_array, dataframe, table

if TYPE_CHECKING:
    import pandas


def _floats(values: dict[str, float]) -> dict[str, float]:
    return {name: float(value) for name, value in values.items()}


def _columns(part: Union[Point, Curve], skipped: tuple[str, ...] = ()) -> dict[str, Any]:
    fixed: dict[str, Any] = {}
    for name in (one.name for one in fields(part) if one.name not in ("parameters", "state", *skipped)):
        value = getattr(part, name)
        if isinstance(value, dict):
            fixed.update({f"{name}_{variable}": entry for variable, entry in value.items()})
        elif value is not None:
            fixed[name] = value
    return table({**part.parameters, **part.state}, fixed)


@dataclass(repr=False)
class Point:
    """A special point. What does not apply to its kind is None."""

    label: str
    kind: str
    curve: str
    parameters: dict[str, float]
    state: dict[str, float]
    unstable: Optional[int]
    multiplicity: int
    error: Optional[float]
    omega: Optional[float] = None
    omega2: Optional[float] = None
    l1: Optional[float] = None
    quadratic: Optional[float] = None
    type: Optional[str] = None
    period: Optional[float] = None
    min: Optional[dict[str, float]] = None
    max: Optional[dict[str, float]] = None

    def __repr__(self) -> str:
        place = ", ".join(f"{name} = {value:.10g}" for name, value in self.parameters.items())
        return f"<Point {self.label}: {self.kind} at {place}>"


@dataclass(repr=False, eq=False)
class Curve:
    """A branch, or a curve in two parameters. Each array has an entry for each vertex, and NaN for null."""

    label: str
    kind: str
    ends: list[str]
    parameters: dict[str, Array]
    state: dict[str, Array]
    unstable: Array
    omega: Optional[Array] = None
    l1: Optional[Array] = None
    stable_side: Optional[Array] = None
    period: Optional[Array] = None
    min: Optional[dict[str, Array]] = None
    max: Optional[dict[str, Array]] = None

    def to_dataframe(self) -> pandas.DataFrame:
        """A row for each vertex."""
        return dataframe(_columns(self, ("label", "kind", "ends")))

    def __repr__(self) -> str:
        return f"<Curve {self.label}: {self.kind}, {len(self.unstable)} vertices, ends {' and '.join(self.ends)}>"


@dataclass(eq=False)
class Region:
    """A part of the plane of the two parameters that no stability boundary crosses."""

    stable: Optional[int]
    zero: list[str]
    variant: int
    outlines: list[dict[str, Array]] = field(repr=False)


class Orbit(Picture):
    """A periodic orbit in full. `plot()` draws it, and `plot(view="multipliers")` its multipliers."""

    _view = "orbits"

    curve: str
    parameters: dict[str, float]
    period: float
    min: dict[str, float]
    max: dict[str, float]
    mean: dict[str, float]
    unstable: Optional[int]
    multipliers: NDArray[np.complex128]
    error: float
    t: Array
    state: dict[str, Array]

    def __init__(self, native: _core.Result, index: int, members: dict[str, Any]) -> None:
        self._native = native
        self._orbit = index
        self.curve = members["curve"]
        self.parameters, self.min, self.max, self.mean = (
            _floats(members[key]) for key in ("parameters", "min", "max", "mean"))
        self.period = float(members["period"])
        self.unstable = members["unstable"]
        self.multipliers = complex_array(members["multipliers"])
        self.error = members["error"]
        self.t = array(members["t"])
        self.state = arrays(members["state"])

    def to_dataframe(self) -> pandas.DataFrame:
        """A row for each time."""
        return dataframe({"t": self.t, **self.state})

    def __repr__(self) -> str:
        name, value = next(iter(self.parameters.items()))
        stability = {None: "of unknown stability", 0: "stable"}.get(self.unstable, "unstable")
        return f"<Orbit on {self.curve} at {name} = {value:.10g}: period {self.period:.9g}, {stability}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled_orbit, (self._native.json(), self._orbit)


def _unpickled_orbit(text: str, index: int) -> Orbit:
    return Diagram(_core.Result.parse(text)).orbits[index]


def _point(members: dict[str, Any]) -> Point:
    return Point(**{key: _floats(value) if isinstance(value, dict) else value for key, value in members.items()})


def _curve(members: dict[str, Any]) -> Curve:
    words = {key: members.pop(key) for key in ("label", "kind", "ends")}
    numbers: dict[str, Any] = {key: arrays(value) if isinstance(value, dict) else array(value)
                               for key, value in members.items()}
    return Curve(**words, **numbers)


class Diagram(Result):
    """What `Model.run` returns. `diagram["H1"]` is the point or the curve with that label."""

    points: list[Point]
    curves: list[Curve]
    orbits: list[Orbit]
    regions: list[Region]
    ranges: dict[str, dict[str, Any]]
    start: Optional[dict[str, dict[str, float]]]
    model: dict[str, Any]

    def __init__(self, native: _core.Result) -> None:
        members = json.loads(native.json())
        super().__init__(native, members)
        self.points = [_point(point) for point in members["points"]]
        self.curves = [_curve(curve) for curve in members["curves"]]
        self.orbits = [Orbit(native, index, orbit) for index, orbit in enumerate(members.get("orbits", []))]
        self.regions = [Region(region["stable"], region["zero"], region["variant"], [*map(arrays, region["outlines"])])
                        for region in members.get("regions", [])]
        self.ranges = members.get("ranges", {})
        self.start = members.get("start")
        self.model = members["model"]

    def __getitem__(self, label: str) -> Any:
        parts: list[Union[Point, Curve]] = [*self.points, *self.curves]
        return {part.label: part for part in parts}[label]

    def to_dataframe(self) -> pandas.DataFrame:
        """A row for each special point. Each curve has a `to_dataframe()` of its own."""
        return dataframe([_columns(point) for point in self.points])
