"""What the tests of the program share. Each test file takes the program's path as its argument."""
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(sys.argv.pop(1)).resolve()
SKIPPED = 77


def require(present, what):
    """Ends the test file as skipped if a tool is absent, or as failed where all tools should be present."""
    if not present:
        print(f"skipped: {what} is not installed")
        sys.exit(1 if os.environ.get("LAGCONT_REQUIRE_TOOLS") else SKIPPED)


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def execute(self, *command, status=0, **options):
        done = subprocess.run([str(part) for part in command], cwd=self.folder, capture_output=True, text=True,
                              timeout=300, **options)
        self.assertEqual(done.returncode, status, done.stdout[-1000:] + done.stderr[-2000:])
        return done

    def lagcont(self, *arguments, **options):
        return self.execute(PROGRAM, *arguments, **options)

    def result(self, *arguments):
        return json.loads(self.lagcont(*arguments, "--json").stdout)

    def model(self, name="model", /, **members):
        (self.folder / f"{name}.json").write_text(json.dumps(members))
        return f"{name}.json"
