"""report.html in headless Chromium: it loads without errors, shows what the SVG files show, and can be explored."""
import html
import json
import os
import re
import shutil
import unittest

from support import ProgramTest, require

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
require(CHROMIUM, "Chromium")

BEFORE = "<script>const errors = []; addEventListener('error', (event) => errors.push(event.message));</script>"
AFTER = """<script>
const svg = document.querySelector("figure > svg");
const ticks = () => [...svg.querySelectorAll(".x-tick")].map((tick) => Number(tick.textContent));
const fire = (type, clientX, clientY) => svg.dispatchEvent(new PointerEvent(type, { clientX, clientY }));
const chosen = (tag) => [...document.querySelectorAll(tag + ".selected")].map((node) => node.dataset.label);
const seen = { errors, title: document.querySelector("h1").textContent, before: ticks() };
seen.legends = [...document.querySelectorAll("figcaption span")].map((entry) => entry.textContent);
seen.summary = document.getElementById("summary").textContent;
seen.integral = document.querySelector("math msubsup").textContent;
seen.areas = document.querySelectorAll(".area").length;
const orbits = [...svg.querySelectorAll(".curve")].find((path) => path.getAttribute("stroke") === "#009E73");
const on = orbits.getPointAtLength(orbits.getTotalLength() / 2).matrixTransform(svg.getScreenCTM());
for (const type of ["pointerdown", "pointerup"]) fire(type, on.x, on.y);
seen.profile = document.querySelector("#profile figcaption").textContent;
document.querySelector("#orbits tbody tr").click();
seen.listed = document.querySelector("#profile figcaption").textContent;
const box = svg.getBoundingClientRect();
const mark = svg.querySelector(".point[data-label=H2]").getBoundingClientRect();
fire("pointermove", mark.x + mark.width / 2, mark.y + mark.height / 2);
seen.readout = document.querySelector("output").textContent;
fire("pointerdown", box.x + 0.2 * box.width, box.y + 0.1 * box.height);
fire("pointerup", box.x + 0.4 * box.width, box.y + 0.5 * box.height);
seen.zoomed = ticks();
document.querySelector("tr[data-label=H1]").click();
seen.marks = chosen(".point");
svg.querySelector(".point[data-label=H2]").dispatchEvent(new MouseEvent("click"));
seen.rows = chosen("tr");
const menu = document.querySelector("select.x");
menu.value = [...menu.options].find((option) => option.text === "frequency").value;
menu.dispatchEvent(new Event("change"));
seen.frequencies = ticks();
document.body.textContent = JSON.stringify(seen);
</script>"""
ALONG_INDEX = """<script>
const figure = document.getElementById("along-index");
const texts = (selector) => [...figure.querySelectorAll(selector)].map((node) => node.textContent);
const seen = { errors, legends: texts("figcaption span"), axes: texts(".axis-name") };
seen.segments = [...figure.querySelectorAll(".curve")].map((path) => path.getAttribute("d").split("L").length - 1);
document.body.textContent = JSON.stringify(seen);
</script>"""


class Report(ProgramTest):
    def seen_by(self, script):
        """What a script at the end of the report leaves in its body."""
        page = self.folder / "page.html"
        text = (self.folder / "out/report.html").read_text()
        page.write_text(text.replace("<head>", "<head>" + BEFORE).replace("</body>", script + "</body>"))
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", f"--user-data-dir={self.folder / 'profile'}"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        done = self.execute(CHROMIUM, *flags, "--dump-dom", page.as_uri())
        self.assertNotIn("CONSOLE", done.stderr)
        seen = json.loads(html.unescape(re.search(r"<body>(\{.*\})", done.stdout).group(1)))
        self.assertEqual(seen["errors"], [])
        return seen

    def legend_of(self, picture):
        return re.findall(r'text-anchor="start">([^<]*)<', (self.folder / f"out/{picture}.svg").read_text())

    def test_draws_a_large_system_along_its_index(self):
        model = self.model(parameters={"r": 1}, equations=["u[i]' = r*i - u[i]  for i = 1..12"], vary={"r": [1, 2]})
        self.lagcont("run", model, "-o", "out")
        seen = self.seen_by(ALONG_INDEX)
        self.assertEqual(seen["legends"], self.legend_of("profile"))
        self.assertEqual((seen["axes"], seen["segments"]), (["index", "u"], [11, 11]))

    def test_loads_zooms_and_links_the_table_to_the_picture(self):
        model = json.loads(self.lagcont("example", "beretta_breda").stdout)
        model["name"] = model["description"] = "</script><img src=x onerror='errors.push(1)'>"
        self.lagcont("run", self.model(**model, cycles={"at": 2}), "-o", "out")
        seen = self.seen_by(AFTER)
        self.assertEqual(seen["title"], model["name"])
        for name in ("branches", "plane", "period"):
            below = self.legend_of(name)
            self.assertTrue(below and set(below) <= set(seen["legends"]), name)
        self.assertIn("PO1 is stable for 1.552 < tau < 3.13", seen["summary"])
        self.assertEqual((seen["integral"], seen["areas"]), ("∫0∞", 3))
        self.assertRegex(seen["profile"], r"PO1 at tau = 2\.\d+: period 5\.\d+, stable")
        self.assertIn("tau = 2: period 4.934578", seen["listed"])
        self.assertIn("tau = 3.130292", seen["readout"])
        self.assertGreater(max(seen["before"]), 9)
        self.assertLess(max(seen["zoomed"]), 5)
        self.assertEqual(seen["marks"], ["H1"] * 3)  # On the branches, the chart and the periods.
        self.assertEqual(seen["rows"], ["H2"])
        self.assertLess(max(seen["frequencies"]), 3)


unittest.main()
