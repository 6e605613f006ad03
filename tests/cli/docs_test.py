"""Runs the models and commands that the docs and --help show."""
import json
import os
import re
import shutil
import unittest

from support import PROGRAM, ROOT, ProgramTest

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
# A command that needs one of these tools is left out where it is absent.
NEEDS = {".pdf": "rsvg-convert", ".png": "rsvg-convert"}


class Docs(ProgramTest):
    def shell(self, line):
        if any(mark in line and not shutil.which(tool) for mark, tool in NEEDS.items()):
            return ""
        path = f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}"
        return self.execute("sh", "-c", line, env={**os.environ, "PATH": path}).stdout

    def test_pages(self):
        commands = 0
        for page in PAGES:
            output = ""
            for language, name, block in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(), re.M | re.S):
                if language == "json" and '"equations"' in block:
                    (self.folder / (name or "shown.json")).write_text(block)
                    self.lagcont("run", name or "shown.json", "--json")
                for line in block.splitlines() if language == "sh" else []:
                    if line.startswith(("lagcont ", "build/lagcont ")):
                        output = self.shell(line.removeprefix("build/"))
                        commands += 1
                if name == "output":
                    # Every number shown with a point must have been printed. The error estimates have none.
                    for number in re.findall(r"\d+\.\d+", block):
                        self.assertIn(number[:9], output, page.name)
                if language == "python" and page.name not in ("python.md", "README.md"):  # See tests/python.
                    self.execute("python3", "-c", block)
                if language == "matlab" and name == "runs" and shutil.which("octave-cli"):
                    self.execute("octave-cli", "--norc", "--eval", block)
        self.assertGreater(commands, 10)

    def test_links(self):
        for page in PAGES:
            for target in re.findall(r"\]\((?!http)([^)# ]+)[)#]", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_help(self):
        for command in ("", "run", "roots", "simulate", "check", "plot", "ode", "example"):
            examples = re.findall(r"^  (lagcont .*)", self.shell(f"lagcont {command} --help"), re.M)
            self.assertTrue(examples, command)
            for line in examples:
                self.shell(line)

    def test_version_is_the_one_cited(self):
        version = self.lagcont("--version").stdout.split()[1]
        self.assertIn(f"version: {version}\n", (ROOT / "CITATION.cff").read_text())

    def test_each_example_has_a_source(self):
        for line in self.lagcont("example").stdout.splitlines():
            self.assertIn("Source: ", json.loads(self.lagcont("example", line.split()[0]).stdout)["description"])


unittest.main()
