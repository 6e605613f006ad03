"""Draws a chart on Matplotlib axes. The engine has chosen everything in it, as it does for its own SVG."""
from __future__ import annotations

import re
from typing import Any, Optional

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ._results import Array

POINTS_PER_PIXEL = 0.75


def _text(text: str) -> str:
    """A dollar sign would start mathematics."""
    return text.replace("$", r"\$")


def _label(axis: dict[str, Any]) -> str:
    base, subscript = axis["base"], axis["subscript"]
    if subscript and re.fullmatch(r"[^\W_]+", base + subscript.replace(",", "")):
        return f"${base}_{{{subscript}}}$"
    return _text(f"{base}_{subscript}" if subscript else base)


def _points(packed: bytes) -> Array:
    return np.frombuffer(packed).reshape(-1, 2)


def _marker(outline: str) -> tuple[Any, float]:
    """From an SVG path of straight lines, or a circle; and its diameter in pixels."""
    if "a" in outline:
        return "o", 2 * abs(float(outline[1:].split()[0]))
    x = y = 0.0
    vertices, codes = [], []
    for command, text in re.findall(r"([MLHVZ])([^MLHVZ]*)", outline):
        numbers = [float(number) for number in text.split()]
        if command in "MLH":
            x = numbers[0]
        if command in "MLV":
            y = -numbers[-1]
        vertices.append((x, y))
        codes.append({"M": Path.MOVETO, "Z": Path.CLOSEPOLY}.get(command, Path.LINETO))
    return Path(vertices, codes), 2 * float(np.abs(vertices).max())


def _area(outlines: list[Array]) -> Path:
    """Matplotlib fills by the winding number, so a hole must run the other way round than what it is in."""
    paths = []
    for outline in outlines:
        depth = sum(Path(other).contains_points(outline).mean() > 0.5 for other in outlines if other is not outline)
        x, y = outline.T
        clockwise = np.dot(x, np.roll(y, -1)) < np.dot(y, np.roll(x, -1))
        ordered = outline[::-1] if clockwise == (depth % 2 == 0) else outline
        paths.append(Path(np.vstack([ordered, ordered[:1]]), closed=True))
    return Path.make_compound_path(*paths)


def _draw_line(ax: Axes, line: dict[str, Any]) -> Any:
    dashes = [float(length) / line["width"] for length in line["dashes"].split()]
    ticks = patheffects.withTickedStroke(angle=90 * line["hatched_side"], spacing=7, length=0.7, linewidth=0.7)
    return ax.plot(*_points(line["points"]).T, color=line["colour"], alpha=line["opacity"],
                   linewidth=POINTS_PER_PIXEL * line["width"], linestyle=(0, dashes) if dashes else "-",
                   path_effects=[ticks] if line["hatched_side"] else [])[0]


def _draw_mark(ax: Axes, mark: dict[str, Any], ink: str) -> Any:
    marker, diameter = _marker(mark["path"])
    if mark["label"]:
        ax.annotate(_text(mark["label"]), mark["at"], xytext=(5, 5), textcoords="offset points", fontsize="small")
    return ax.plot(*mark["at"], linestyle="", marker=marker, markersize=POINTS_PER_PIXEL * diameter * mark["size"],
                   markerfacecolor=mark["fill"], markeredgecolor=ink, zorder=3,
                   markeredgewidth=POINTS_PER_PIXEL * mark["width"])[0]


def _new_axes() -> Axes:
    from matplotlib import pyplot
    return pyplot.subplots(layout="constrained")[1]


def draw(chart: dict[str, Any], ax: Optional[Axes], legend: bool) -> Axes:
    own = ax is None
    ax = _new_axes() if ax is None else ax
    earlier = {"x": ax.get_xlim(), "y": ax.get_ylim()} if ax.has_data() else {}
    entries = []
    for area in chart["areas"]:
        if area["outlines"]:
            patch = PathPatch(_area([_points(outline) for outline in area["outlines"]]), facecolor=area["colour"],
                              alpha=area["opacity"], linewidth=0, zorder=0)
            entries.append((area["legend"], ax.add_patch(patch)))
    entries += [(line["legend"], _draw_line(ax, line)) for line in chart["lines"]]
    entries += [(mark["legend"], _draw_mark(ax, mark, chart["ink"])) for mark in chart["marks"]]
    listed = {"", *ax.get_legend_handles_labels()[1]}
    for text, artist in entries:
        if _text(text) not in listed:
            artist.set_label(_text(text))
            listed.add(_text(text))
    for name in "xy":
        limits = [*chart[name]["limits"], *earlier.get(name, ())]
        if chart[name]["log"]:
            ax.set(**{f"{name}scale": "log"})
            limits = [limit for limit in limits if limit > 0]
        ax.set(**{f"{name}lim": (min(limits), max(limits)), f"{name}label": _label(chart[name])})
    if chart["round"]:
        ax.set_aspect("equal")
    ax.set_title(_text(chart["title"]))
    if legend and len(listed) > 1:
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.14), "ncol": 3, "frameon": False}
        ax.legend(fontsize="small", **(below if own else {}))
    return ax
