"""Nothing is lost or wrong in silence around the files, the terminal and the exports."""
import json
import os
import signal
import subprocess
import unittest
import xml.etree.ElementTree as xml

from support import PROGRAM, ProgramTest

LOOP = {"equations": ["x' = -p*x(t-1)"], "parameters": {"p": 1}, "start": {"x": 0}, "vary": {"p": [0.5, 3]}}


class Faults(ProgramTest):
    def test_folders_keep_letters_of_any_script(self):
        for name in ("τ1", "μ1"):
            self.lagcont("run", self.model(name, **LOOP))
            self.assertTrue((self.folder / name / "result.json").exists())

    def test_files_are_written_though_nobody_reads_the_table(self):
        reading, writing = os.pipe()
        os.close(reading)
        done = subprocess.run([PROGRAM, "run", "blowflies"], cwd=self.folder, stdout=writing, timeout=60)
        os.close(writing)
        self.assertIn(done.returncode, (0, -signal.SIGPIPE))
        self.assertTrue((self.folder / "blowflies/report.html").exists())

    def test_runs_into_one_folder_do_not_mix(self):
        for _ in range(10):
            runs = [subprocess.Popen([PROGRAM, "run", name, "-o", "out"], cwd=self.folder, stdout=subprocess.DEVNULL)
                    for name in ("blowflies", "reactor") * 2]
            self.assertEqual([run.wait(60) for run in runs], [0] * 4)
            result = json.loads((self.folder / "out/result.json").read_text())
            self.assertEqual({file.stem for file in (self.folder / "out").glob("*.csv")},
                             {curve["label"] for curve in result["curves"]} | {"points"})
            self.assertIn(result["name"], xml.parse(self.folder / "out/plane.svg").getroot().itertext())

    def test_an_exported_grid_is_judged_or_chosen(self):
        self.assertIn("warning", self.lagcont("ode", "mackey_glass", "-N", 20, "--format", "auto").stderr)
        chosen = self.lagcont("ode", "mackey_glass", "--format", "auto").stderr
        self.assertNotIn("warning", chosen)
        self.assertIn("1e-06", chosen)

    def test_a_fixed_grids_root_is_as_wrong_as_the_nearest_true_root_is_far(self):
        true = [complex(root["re"], root["im"]) for root in self.result("roots", "mackey_glass")["roots"]]
        leading = self.result("roots", "mackey_glass", "-N", 20)["roots"][0]
        self.assertAlmostEqual(leading["error"], min(abs(complex(leading["re"], leading["im"]) - z) for z in true))

    def test_names_beyond_ascii_are_typeset_whole(self):
        self.lagcont("run", self.model(equations=["piñata' = -piñata(t - tau₁)"], parameters={"tau₁": 1},
                                       vary={"tau₁": [1, 2]}))
        self.assertIn("piñata", xml.parse(self.folder / "model/branches.svg").getroot().itertext())

    def test_auto_gets_no_line_that_is_too_long_for_it(self):
        parameters = {f"a_long_name_{k}": 0.01 for k in range(200)}
        model = self.model(equations=[f"x' = -({' + '.join(parameters)})*x(t-1)"], parameters=parameters,
                           vary={"a_long_name_0": [0, 1]})
        self.lagcont("ode", model, "-N", 10, "--format", "auto")
        self.assertLess(max(map(len, (self.folder / "model/c.model").read_text().splitlines())), 2048)

    def test_near_misses_in_usage_get_the_right_spelling(self):
        self.assertIn("mackey_glass", self.lagcont("run", "mackey-glass", status=2).stderr)
        self.assertIn("lagcont run model.json", self.lagcont(self.model(**LOOP), status=2).stderr)
        self.lagcont("run", "model.json")
        self.assertIn("LOW:HIGH", self.lagcont("plot", "model", "--xlim", 0.2, 0.4, status=2).stderr)

    def test_plot_reads_a_result_that_another_program_has_saved(self):
        result = self.result("run", self.model(**LOOP))
        result["format"] = result["points"][0]["multiplicity"] = 1.0
        (self.folder / "saved.json").write_text(json.dumps(result), encoding="utf-16")
        self.lagcont("plot", "saved.json", "-o", "saved.svg")
        self.assertIn("H1", xml.parse(self.folder / "saved.svg").getroot().itertext())


unittest.main()
