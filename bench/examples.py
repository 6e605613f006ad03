"""The built-in models, for the benchmarks to change."""
import json
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]


def example(name: str) -> dict[str, Any]:
    model: dict[str, Any] = json.loads((ROOT / f"models/examples/{name}.json").read_text())
    return model
