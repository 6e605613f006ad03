"""Runs the Python that the docs show."""
import re
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]


def run_page(name):
    names = {}
    for block in re.findall(r"^```python\n(.*?)^```", (ROOT / name).read_text(), re.M | re.S):
        exec(block, names)
    return names


def test_the_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = run_page("docs/python.md")
    assert names["chart"](5).get_ylabel() == "r"
    # lambda + r (1 + lambda tau/k)^-k = 0 has an imaginary root where k atan(omega tau/k) = pi/2.
    r, k = names["samples"]["r"], names["samples"]["k"]
    angle = np.pi / (2 * k)
    exact = k * np.tan(angle) / (r * np.cos(angle) ** k)
    np.testing.assert_allclose(names["onsets"], exact[exact < 4], rtol=1e-9)


def test_the_readme(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run_page("README.md")["diagram"].points
