"""A model, and what can be computed from it."""
from __future__ import annotations

import json
import math
import os
import pathlib
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Optional, TypeVar, Union

import numpy as np

from . import _core
from ._diagram import Diagram
from ._results import Path, Result, Roots, Solution

Value = Union[float, str]
SomeResult = TypeVar("SomeResult", bound=Result)


class ModelWarning(UserWarning):
    """What the command prints as a warning."""


def _warn(messages: list[str], level: int) -> None:
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=level + 1)


def _warned(result: SomeResult) -> SomeResult:
    _warn(result.warnings, 3)
    return result


def _plain(value: Any) -> Any:
    """As JSON can hold it."""
    if isinstance(value, (np.ndarray, np.generic)):
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return repr(value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    raise _core.InputError(f"a model cannot hold {value!r}; write numbers as numbers and formulas as text")


def _formula(name: str, value: Value) -> str:
    try:
        return value if isinstance(value, str) else repr(float(value))
    except (TypeError, ValueError):
        raise _core.InputError(f"the value set for '{name}' is {value!r}, not a number or a formula") from None


@dataclass
class Findings:
    """How a model was understood. The attributes are the keys of `lagcont check --json`."""

    text: str
    variables: list[dict[str, Any]]
    equations: list[str]
    grid: str
    notes: list[str]
    warnings: list[str]
    point_delays: list[float] = field(default_factory=list)
    distributed_delays: int = 0
    memory: Optional[str] = None

    def __repr__(self) -> str:
        return self.text.rstrip()


class Model:
    """Equations with their parameters. The keywords are the keys of a model file.

    A model never changes: `with_values` and `replace` return copies. Bad input raises `InputError`, which is a
    ValueError, and a call that can compute nothing raises `RunError`.
    """

    _native: _core.Model

    def __init__(self, **keys: Any) -> None:
        self._native = _core.Model.parse(json.dumps(_plain(keys)), "model")

    @classmethod
    def _of(cls, native: _core.Model) -> Model:
        model = cls.__new__(cls)
        model._native = native
        return model

    @classmethod
    def load(cls, path: Path) -> Model:
        """Reads a model file."""
        return cls._of(_core.Model.load(os.fspath(path)))

    @classmethod
    def example(cls, name: str) -> Model:
        """One of `lagcont.examples()`."""
        return cls._of(_core.Model.example(name))

    def to_dict(self) -> dict[str, Any]:
        """Its keys, as in a model file."""
        keys: dict[str, Any] = json.loads(self._native.json())
        return keys

    def with_values(self, values: Optional[Mapping[str, Value]] = None, /, **more: Value) -> Model:
        """A copy with other values of parameters, or other start values of variables.

        A name that Python does not allow as a keyword, such as "lambda" or "u[2]", goes into the mapping.
        """
        given = {**(values or {}), **more}
        return self._of(self._native.with_values([(str(name), _formula(name, given[name])) for name in given]))

    def replace(self, **keys: Any) -> Model:
        """A copy in which these keys of the model file are replaced, each as a whole. None removes one."""
        if not keys:
            return self
        return _unpickled(json.dumps({**self.to_dict(), **_plain(keys)}), self._native.short_name())

    def run(self, *, threads: int = 0, **keys: Any) -> Diagram:
        """The bifurcation diagram. Further keywords replace keys of the model, as in `run(cycles=True)`.

        `threads` is the most to use; 0 means one for each core. The result does not depend on it.
        """
        return _warned(self.replace(**keys)._run(threads, None))

    def _run(self, threads: int, poll: Optional[Callable[[], bool]]) -> Diagram:
        return Diagram(self._native.run(threads, poll))

    def roots(self, **keys: Any) -> Roots:
        """The equilibrium nearest the start, with its rightmost characteristic roots."""
        return _warned(Roots(self.replace(**keys)._native.roots()))

    def simulate(self, to: Optional[float] = None, *, at: Optional[Iterable[float]] = None,
                 step: Optional[float] = None, tolerance: float = 1e-8, **keys: Any) -> Solution:
        """The solution up to the time `to`, from the model's history or from slightly off its equilibrium.

        It is given `at` these times, or every `step`, or else at the solver's own times.
        """
        times = [] if at is None else [float(time) for time in at]
        if to is None and not times:
            raise _core.InputError("simulate() needs the final time 'to', or the times 'at'")
        native = self.replace(**keys)._native
        return _warned(Solution(native.simulate(times[-1] if to is None else to, times, step, tolerance)))

    def check(self, **keys: Any) -> Findings:
        """How the model was understood."""
        members, text = self.replace(**keys)._native.check()
        findings = Findings(text, **{key: value for key, value in json.loads(members).items()
                                     if key not in ("format", "complete")})
        _warn(findings.warnings, 2)
        return findings

    def export(self, format: str, folder: Path, **keys: Any) -> list[pathlib.Path]:
        """Writes the pseudospectral ODE for "auto" or "matcont", and returns the files."""
        if format not in ("auto", "matcont"):
            raise _core.InputError(f"the format is {format!r}, but must be 'auto' or 'matcont'")
        files, messages = self.replace(**keys)._native.export(format == "auto", os.fspath(folder))
        _warn(messages, 2)
        return files

    def __repr__(self) -> str:
        keys = (f"{key}={value!r}" for key, value in self.to_dict().items()
                if key != "format" and value not in ({}, []))
        return "Model(" + ",\n      ".join(keys) + ")"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._native.json(), self._native.short_name())


def _unpickled(text: str, name: str) -> Model:
    return Model._of(_core.Model.parse(text, name))


def load(path: Path) -> Union[Diagram, Solution, Roots]:
    """Reads a result that was written, from its JSON file or its folder."""
    native = _core.Result.load(os.fspath(path))
    kinds: tuple[Callable[[_core.Result], Union[Diagram, Solution, Roots]], ...] = (Diagram, Solution, Roots)
    return kinds[native.kind()](native)
