"""Exit statuses, overrides, and what goes where."""
import json
import math
import signal
import subprocess
import time
import unittest
import xml.etree.ElementTree as xml

from support import PROGRAM, ProgramTest

SWEEP = {"parameters": {"p": 1}, "start": {"x": 0}, "vary": [{"name": "p", "from": 0.5, "to": 3}]}


class Commands(ProgramTest):
    def test_run_writes_a_folder_named_after_the_model(self):
        table = self.lagcont("run", self.model("loop", equations=["x' = -p*tanh(x(t-1))"], name="<a & b>", **SWEEP))
        self.assertIn("1.57079632679", table.stdout)
        self.assertEqual({file.name for file in (self.folder / "loop").glob("[!.]*")},
                         {"result.json", "EQ1.csv", "points.csv", "branches.svg", "report.html"})
        self.assertIn("<a & b>", xml.parse(self.folder / "loop/branches.svg").getroot().itertext())

    def test_the_summary_starts_with_the_answer_and_a_long_table_is_cut(self):
        model = self.model(equations=["x' = -p*tanh(x(t-1))"], parameters={"p": 1}, start={"x": 0},
                           vary={"p": [0.5, 300]}, max_unstable=100)
        lines = [line for line in self.lagcont("run", model).stdout.splitlines()[1:] if line]
        self.assertIn("x = 0", lines[0])
        self.assertIn("stable for p < 1.571", lines[2])
        [row] = [line.split() for line in lines if line.startswith("H")]
        self.assertLessEqual({"4", "changes"}, set(row))
        self.assertIn("47 ", " ".join(lines))  # The Hopf points are at pi/2 + 2 pi k.

    def test_json_writes_nothing_and_reads_standard_input(self):
        done = self.lagcont("run", "-", "--json", input=self.lagcont("example", "blowflies").stdout)
        self.assertEqual(json.loads(done.stdout)["format"], 1)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_overrides_are_applied_and_recorded(self):
        model = self.model(equations=["x' = -p*x(t - tau)"], parameters={"p": 1, "tau": 1}, start={"x": 0})
        result = self.result("run", "--set", "p=1/2", "--vary", "tau=1:4", model)
        self.assertAlmostEqual(result["points"][0]["parameters"]["tau"], math.pi, 11)
        self.assertEqual(self.result("run", self.model(**result["model"]))["points"], result["points"])
        fixed = self.result("roots", model, "-N", 3, "--nodes", "zeros", "--rho", "2/tau")
        self.assertIn("N is too small", fixed["warnings"][0])

    def test_bad_usage_is_status_2(self):
        for arguments in ([], ["draw"], ["run"], ["run", "absent.json"], ["run", "."], ["example", "blowfly"],
                          ["run", "blowflies", "--set", "mu"], ["run", "blowflies", "--set", "nu=1"],
                          ["run", "blowflies", "--vary", "mu=1"], ["run", "blowflies", "-N", "2.5"],
                          ["run", "blowflies", "--rho", "1"], ["ode", "blowflies"],
                          ["plot", self.model(equations=["x' = -x"])]):
            done = self.lagcont(*arguments, status=2)
            self.assertEqual(done.stdout, "")
            self.assertNotEqual(done.stderr, "")

    def test_a_failed_run_leaves_the_earlier_result(self):
        self.lagcont("run", "blowflies", "-o", "out")
        before = (self.folder / "out/result.json").read_text()
        self.lagcont("run", self.model(equations=["x' = p + x^2"], **SWEEP), "-o", "out", status=1)
        self.assertEqual((self.folder / "out/result.json").read_text(), before)

    def test_a_stalled_curve_is_status_3_and_is_written(self):
        self.lagcont("run", self.model(equations=["x' = p - x - heaviside(x - 2)"], **SWEEP), "-o", "out", status=3)
        self.assertIn("stalled", json.loads((self.folder / "out/result.json").read_text())["curves"][0]["ends"])

    def test_ctrl_c_writes_what_has_been_computed(self):
        model = self.model(equations=["x' = -x - p*tanh(x(t - q)) - 3*tanh(x(t - 90))"], start={"x": 0},
                           parameters={"p": 1, "q": 30}, max_unstable=1000,
                           vary=[{"name": "p", "from": 0, "to": 9}, {"name": "q", "from": 1, "to": 90}])
        with subprocess.Popen([PROGRAM, "run", model, "-o", "out", "-v"], cwd=self.folder, stdout=subprocess.DEVNULL,
                              stderr=subprocess.PIPE) as process:
            process.stderr.readline()
            time.sleep(0.2)
            process.send_signal(signal.SIGINT)
            process.communicate(timeout=120)
        self.assertEqual(process.returncode, 3)
        self.assertIn("cancelled", json.loads((self.folder / "out/result.json").read_text())["curves"][-1]["ends"])

    def test_check_names_classes_and_memory(self):
        found = self.result("check", self.model(equations=[
            "u = x^2", "x' = -x(t - 2) + y", "y = integral(gamma_pdf(s, 2.5, 3)*u(t-s), s, 0, inf)"]))
        self.assertEqual([v["class"] for v in found["variables"]], ["algebraic", "differential", "renewal"])
        self.assertEqual(found["point_delays"], [2])
        self.assertIn("exp(-3 s)", found["memory"])

    def test_check_prints_a_system_that_gives_the_same_points(self):
        for name in ("turning", "laser", "pendulum", "diffusion"):
            model = json.loads(self.lagcont("example", name).stdout)
            typed = self.result("run", name, "--search", "sweep")
            start = {**typed["start"]["state"], **({"theta_t": 0} if name == "pendulum" else {})}
            rewritten = self.model(equations=self.result("check", name)["equations"], parameters=model["parameters"],
                                   start=start, bounds=model.get("bounds"), vary=model["vary"], max_unstable=0)
            again = self.result("run", rewritten, "--search", "sweep")
            self.assertEqual([point["kind"] for point in again["points"]], [point["kind"] for point in typed["points"]])
            for ours, theirs in zip(again["points"], typed["points"]):
                for key, value in theirs["parameters"].items():
                    self.assertAlmostEqual(ours["parameters"][key], value, 8)

    def test_an_export_says_why_it_cannot_hold_a_model(self):
        for name, cause in (("pendulum", "neutral"), ("sized_daphnia", "condition")):
            self.assertIn(cause, self.lagcont("ode", name, "-N", 6, "--format", "auto", status=2).stderr)

    def test_simulate_writes_files_that_plot_redraws(self):
        model = self.model("ring", equations=["x'' = -p^2 x"], parameters={"p": 1}, history={"x": 1}, name="<a>")
        self.assertIn("period 3.1416", self.lagcont("simulate", model, "--to", "10 pi", "--set", "p=2").stdout)
        self.assertEqual({file.name for file in (self.folder / "ring").glob("[!.]*")},
                         {"solution.json", "solution.csv", "series.svg", "portrait.svg"})
        self.assertTrue((self.folder / "ring/solution.csv").read_text().startswith("t,x,x'\n0,1,0\n"))
        self.lagcont("plot", "ring", "-x", "x", "-y", "x(t - 0.5)")
        self.assertIn("<a>", xml.parse(self.folder / "ring/plot.svg").getroot().itertext())
        self.lagcont("plot", "ring", "-y", "z", status=2)
        self.assertEqual(self.result("simulate", model, "--to", 1, "--set", "x=3")["state"]["x"][0], 3)
        self.assertEqual(self.result("simulate", model, "--to", 2, "--at", "0,0.1,2")["t"], [0, 0.1, 2])
        self.assertEqual(self.result("simulate", model, "--to", 1, "--step", 0.25)["t"], [0, 0.25, 0.5, 0.75, 1])

    def test_a_blow_up_is_status_3_and_is_written(self):
        self.lagcont("simulate", self.model(equations=["x' = x^2"], history={"x": 1}), "--to", 2, status=3)
        self.assertAlmostEqual(json.loads((self.folder / "model/solution.json").read_text())["t"][-1], 1)

    def test_plot_overlays_and_names_the_converter_that_it_lacks(self):
        for N in (5, 10):
            self.lagcont("run", "beretta_breda", "-N", N, "-o", N)
        self.lagcont("plot", "5", "10/result.json", "--logx", "--ylim", "5:")
        self.assertLessEqual({"N = 5", "N = 10"}, set(xml.parse(self.folder / "5/plot.svg").getroot().itertext()))
        self.assertIn("librsvg2-bin", self.lagcont("plot", "5", "-o", "a.pdf", status=1, env={"PATH": "."}).stderr)
        self.lagcont("plot", "5", "-o", "a.jpg", status=2)
        self.lagcont("plot", "5", "--xlim", "3:1", status=2)


unittest.main()
