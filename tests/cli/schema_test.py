"""The JSON Schema accepts the examples and rejects what the reader rejects."""
import importlib.util
import json
import unittest

from support import ROOT, ProgramTest, require

require(importlib.util.find_spec("jsonschema"), "python3-jsonschema")
VALIDATOR = importlib.import_module("jsonschema").Draft7Validator(
    json.loads((ROOT / "models/model.schema.json").read_text()))


class Schema(ProgramTest):
    def test_accepts_the_examples_and_the_model_in_a_result(self):
        for file in [*(ROOT / "models/examples").glob("*.json"), ROOT / "tests/data/model-format-1.json"]:
            VALIDATOR.validate(json.loads(file.read_text()))
        VALIDATOR.validate(self.result("run", "blowflies", "-N", 8, "--rho", "mu/2")["model"])

    def test_rejects_what_the_reader_does(self):
        for fault in ({"paramters": {}}, {"bounds": {"x": [0]}}, {"discretization": {"rho": 1}}, {"max_unstable": -1}):
            model = {"equations": ["x' = -x"], **fault}
            self.assertFalse(VALIDATOR.is_valid(model))
            self.lagcont("check", self.model(**model), status=2)


unittest.main()
