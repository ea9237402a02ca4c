"""`check` accepts what the shell prints, and rejects it once perturbed."""

import json
import math
import os

from formulas import agree, value_at
from harness import ShellTest, commands
from loops import Loop

SEEDS = range(*map(int, os.environ.get("SEEDS", "100:125").split(":")))
# Each is zero at the first values, or tiny, so that no sampling would notice.
NUDGES = ["1/10^40", "(1/7)^n/10^30", "n*(n - 1)*(n - 2)*(n - 3)*(n - 4)*(n - 5)/10^30"]
EXAMPLES = {
    "ar2": ["E[x]", "Var[x]"],
    "branching": ["Var[size]"],
    "gamblers_ruin": ["E[bets]", "P[money == 0]"],
    "pattern": ["E[tosses]"],
    "retransmission": ["Var[time]", "E[time | arrived == 1]"],
    "stuttering_a": ["Std[s]", "Skew[s]", "Corr[x, y]", "Var[s]/n"],
    "vehicle": ["E[x]"],
}
FIBONACCI = "a := 0; b := 1\nwhile true:\n  a, b := b, a + b"


class Check(ShellTest):
    def verdicts(self, loop, claims, status):
        answers = self.answers(*commands(loop, *(f"check {c}" for c in claims)), status=status)
        return [answer for answer in answers if "holds" in answer]

    def assert_reads_back(self, loop, queries):
        answers = [a for a in self.answers(*commands(loop, *queries)) if "formula" in a]
        self.assertEqual(len(answers), len(queries))

        def claims(nudge):
            return [f"{a['query']} == {a['formula']}{nudge} for n >= {a['from']}" for a in answers]

        for verdict, claim in zip(self.verdicts(loop, claims(""), 0), claims(""), strict=True):
            self.assertTrue(verdict["holds"], claim)
        wrong = [claim for nudge in NUDGES for claim in claims(f" + {nudge}")]
        for verdict, claim in zip(self.verdicts(loop, wrong, 1), wrong, strict=True):
            self.assertFalse(verdict["holds"], claim)

    def test_random_loops(self):
        for seed in SEEDS:
            loop = Loop(seed)
            with self.subTest(seed=seed, loop=loop.text()):
                queries = [f"E[{variable}]" for variable in loop.variables] + ["E[x^2]"]
                self.assert_reads_back(loop.text(), queries)

    def test_examples(self):
        for example, queries in EXAMPLES.items():
            with self.subTest(example):
                self.assert_reads_back(f"load {example}", queries)

    def test_the_first_counterexample(self):
        claim = "E[a] == n - n*(n - 1)/2 + n*(n - 1)*(n - 2)/3"
        (verdict,) = self.verdicts(FIBONACCI, [claim], 1)
        self.assertEqual(verdict["counterexample"], {"n": 4, "left": "3", "right": "6"})

    def test_classical_identities(self):
        claims = [
            "E[a] == ((1 + sqrt(5))^n - (1 - sqrt(5))^n)/(2^n*sqrt(5))",
            "E[b]^2 - E[a]*E[a + b] == (-1)^n",
            "E[a](n + 2) == E[a](n + 1) + E[a](n)",
        ]
        self.assertEqual([v["holds"] for v in self.verdicts(FIBONACCI, claims, 0)], [True] * 3)

    def test_the_modulus_of_a_complex_number(self):
        claims = ["abs(I^n)^2 == (-1)^n"]
        self.assertEqual(self.verdicts(FIBONACCI, claims, 1)[0]["counterexample"]["n"], 1)

    def test_a_root_that_can_be_zero_does_not_become_a_divisor(self):
        answer = self.answers(*commands(FIBONACCI, "(1 + n + n^2 + n^3)*sqrt(n - 1)"))[-1]
        self.assertTrue(agree(value_at(answer, 1), 0), answer)

    def test_a_divisor_whose_conjugate_is_zero(self):
        queries = "1/(2*sin(1)*cos(1) + sin(2)) at 0", "1/maxroot(z^2 - z - 1, z) at 0"
        found = [float(a["decimal"]) for a in self.answers(*commands(FIBONACCI, *queries))]
        self.assertAlmostEqual(found[0], 1 / (2 * math.sin(2)))
        self.assertAlmostEqual(found[1], (math.sqrt(5) - 1) / 2)

    def test_a_constant_called_like_the_imaginary_unit(self):
        turning = "x := 1; y := 0\nwhile true:\n  x, y := I*x - b*y, b*x + I*y"
        self.assert_reads_back(turning, ["E[x]"])

    def test_inequalities_that_amount_to_an_equation(self):
        steps = "x := a + b", "assume a >= 0 and b >= 0 and a + b <= 0", "check a == 0"
        answer = json.loads(self.momenta("--json", *commands(*steps)).stdout.splitlines()[-1])
        self.assertIsNot(answer.get("holds"), False)
