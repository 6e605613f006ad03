"""The MatCont system file, evaluated in Octave, has the equilibrium and the eigenvalues that lagcont gives."""
import json
import shutil
import unittest
from pathlib import Path

from support import ProgramTest, require

require(shutil.which("octave-cli"), "Octave")

EVALUATE = """
handles = model(); [~, u, ~, p] = handles{1}(); p = num2cell(p);
f = @(u) handles{2}(0, u, p{:});
for j = 1:numel(u), h = 1e-7 * ((1:numel(u))' == j); J(:, j) = (f(u + h) - f(u - h)) / 2e-7; end
z = eig(J); [~, k] = max(real(z));
printf('%.15g %.15g %.15g', max(abs(f(u))), real(z(k)), abs(imag(z(k))));
"""


class Matcont(ProgramTest):
    def check(self, model, **grid):
        file = self.model(**model, discretization=grid)
        root = self.result("roots", file)["roots"][0]
        self.lagcont("ode", file, "--format", "matcont", "-o", ".")
        residual, re, im = map(float, self.execute("octave-cli", "--norc", "--eval", EVALUATE).stdout.split())
        self.assertLess(residual, 1e-9)
        self.assertAlmostEqual(re, root["re"], 5)
        self.assertAlmostEqual(im, root["im"], 5)

    def example(self, name):
        return json.loads(self.lagcont("example", name).stdout)

    def test_infinite_delay_on_the_nodes_with_another_weight(self):
        self.check(self.example("beretta_breda"), N=12, rho="(deltaJ + m/tau)/4", weight=2.2, quadrature="nodes")

    def test_coupled_and_nested(self):
        self.check(self.example("nested_survival"), N=8, nodes="zeros")
        self.check(self.example("nested_survival"), N=8, quadrature="nodes")
        self.check(self.example("daphnia"), N=12)

    def test_names_that_are_not_code(self):
        self.check({"name": "a'); error('x", "parameters": {"τ": 1, "end": 1.2, "u": 2},
                    "equations": ["μ' = -end*abs(1 + μ(t - τ)) + u*erf(1)"]}, N=10)

    def test_a_model_named_like_a_keyword_or_a_function_of_the_file(self):
        for name in ("end", "running", "tables", "past", "mul", "init"):
            file = self.model(name, equations=["x' = 1 - x(t - 1)"])
            written = self.lagcont("ode", file, "-N", 6, "--format", "matcont", "-o", ".").stdout.strip()
            code = f"h = {Path(written).stem}(); [~, u] = h{{1}}(); disp(max(abs(h{{2}}(0, u))))"
            self.assertLess(float(self.execute("octave-cli", "--norc", "--eval", code).stdout), 1e-9)


unittest.main()
