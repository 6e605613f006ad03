"""AUTO-07p, run on the exported ODE, finds the Hopf points that lagcont gives for the same N."""
import subprocess
import unittest

from support import ROOT, SKIPPED, ProgramTest, require

COMPILE = ROOT / "scripts/compile-auto"
require(subprocess.run([COMPILE, "/dev/null/absent"], capture_output=True).returncode != SKIPPED, "AUTO-07p")


class Auto(ProgramTest):
    def check(self, name, *options):
        expected = [next(iter(point["parameters"].values())) for point in self.result("run", name, *options)["points"]
                    if point["kind"] == "hopf"]
        self.lagcont("ode", name, *options, "--format", "auto", "-o", ".")
        self.execute(COMPILE, name)
        self.execute(f"./{name}.exe", input=(self.folder / f"c.{name}").read_text())
        rows = [line.split() for line in (self.folder / "fort.7").read_text().splitlines()]
        found = [float(row[4]) for row in rows if row[0] != "0" and row[2] == "3"]
        self.assertTrue(expected)
        self.assertEqual(len(found), len(expected))
        for got, want in zip(sorted(found), sorted(expected)):
            self.assertAlmostEqual(got / want, 1, 6)

    def test_infinite_delay(self):
        self.check("beretta_breda", "-N", 14, "--rho", "(deltaJ + m/tau)/4", "--vary", "tau=1:5")

    def test_renewal(self):
        self.check("blowflies", "-N", 12, "--nodes", "zeros", "--set", "eta=5", "--set", "y=20", "--vary", "eta=5:20")

    def test_nested_and_coupled(self):
        self.check("nested_survival", "-N", 10, "--vary", "R=1.5:4")

    def test_rewritten_models(self):
        family = "x[i]'' + i x[i]' = -p besselj(1, x[i](t - 1)) - besseli(1, x[i])/9 for i = 1..n"
        self.model("family", equations=[family], parameters={"p": 1, "n": 2}, start={"x": 0}, vary={"p": [1, 6]})
        (self.folder / "family.json").rename(self.folder / "family")
        self.check("family", "-N", 12)
        self.model(equations=["a' = 1 + p sin(b(t - 1) - a) - x", "b' = 1.2 + p sin(a(t - 1) - b)",
                              "x' = y - p x(t - 1)", "y' = p x(t - 1) - y"],
                   parameters={"p": 1}, start={"a": 0, "b": 0.3, "x": 0.1, "y": 0.1}, vary={"p": [1, 3]})
        (self.folder / "model.json").rename(self.folder / "reduced")
        self.check("reduced", "-N", 14)

    def test_state_dependent(self):
        self.check("state_dependent", "-N", 20, "--rho", 1, "--vary", "kappa1=1:5")


unittest.main()
