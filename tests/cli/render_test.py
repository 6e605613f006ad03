"""PDF and PNG through librsvg."""
import shutil
import unittest

from support import ProgramTest, require

require(shutil.which("rsvg-convert"), "rsvg-convert")


class Render(ProgramTest):
    def test_formats(self):
        self.lagcont("run", "reactor")
        for name, signature in (("-a b.pdf", b"%PDF"), ("figure.PNG", b"\x89PNG")):
            self.lagcont("plot", "reactor", f"--output={name}")
            self.assertTrue((self.folder / name).read_bytes().startswith(signature))


unittest.main()
