"""Inequalities, verdicts under assumptions, and limits of sequences that alternate."""

import json
import random
from fractions import Fraction

from formulas import evaluate
from harness import ShellTest, commands

BINOMIAL = "x := 0\nwhile true:\n  x := x + 1 [p] x"
FIBONACCI = "a, b := 0, 1\nwhile true:\n  a, b := b, a + b"
DRIFT = "x := 0; w := 0\nwhile true:\n  x := x + normal(0, 1) + a\n  w := w + normal(0, s)"
STAIRCASE = "x, y, z := 1, 1, 1\nwhile true:\n  x, y, z := y, z, 2*x"


class Verdicts(ShellTest):
    def ask(self, loop, *questions):
        """One answer for each question, errors too. A script would end at the first of those."""
        lines = [self.momenta("--json", *commands(loop, q)).stdout for q in questions]
        return [json.loads(text.splitlines()[-1]) for text in lines]

    def verdicts(self, loop, claims, status):
        answers = self.answers(*commands(loop, *(f"check {c}" for c in claims)), status=status)
        return [answer for answer in answers if "holds" in answer]

    def assert_true(self, loop, *claims):
        for claim, verdict in zip(claims, self.verdicts(loop, claims, 0), strict=True):
            self.assertTrue(verdict["holds"], claim)

    def test_classical_inequalities(self):
        self.assert_true(
            BINOMIAL,
            "Var[x] <= n/4",
            "Std[x] <= sqrt(n)/2",
            "E[x^2] >= E[x]^2",
            "(1 - p)^n >= 1 - n*p",
            "p^n*(1 - p^n) <= 1/4",
            "2^n > n^10 for n >= 59",
            "sqrt(n + 1) > sqrt(n)",
            "(-1)^n*n <= n",
            "cos(n) <= 1",
            "(1 - p)^n <= exp(-n*p)",
            "log(n + 1) <= n",
            "harmonic(n) <= 1 + log(n) for n >= 1",
            "harmonic(n) >= log(n + 1)",
        )
        self.assert_true(FIBONACCI, "E[a] <= ((1 + sqrt(5))/2)^n", "E[b]/E[a] <= 2 for n >= 1")

    def test_counterexamples_far_out(self):
        claims = ["2^n > n^10 for n >= 58", "E[a] <= (8/5)^n", "n^2 <= 1000000*n"]
        fibonacci = [0, 1]
        while fibonacci[-1] <= Fraction(8, 5) ** (len(fibonacci) - 1):
            fibonacci.append(fibonacci[-1] + fibonacci[-2])
        found = [v["counterexample"]["n"] for v in self.verdicts(FIBONACCI, claims, 1)]
        self.assertEqual(found, [58, len(fibonacci) - 1, 1000001])

    def test_a_counterexample_far_out_with_a_constant(self):
        (verdict,) = self.verdicts(BINOMIAL, ["E[x] <= 1000"], 1)
        self.assertEqual(verdict["counterexample"]["n"], 1001)

    def test_bounds_with_logarithms_that_are_too_tight(self):
        claims = [f"harmonic(n) {sign} 3/5 + log(n) for n >= 1" for sign in ("<=", ">=")]
        above, below = self.verdicts(BINOMIAL, claims, 1)
        # harmonic(n) - log(n) falls from 1 to 0.577..., and passes 3/5 between 21 and 22.
        self.assertEqual((above["counterexample"]["n"], below["counterexample"]["n"]), (1, 22))

    def test_a_counterexample_meets_the_assumptions(self):
        (verdict,) = self.verdicts(BINOMIAL + "\nassume p > 3/5", ["Var[x] <= n/5"], 1)
        example = verdict["counterexample"]
        p = Fraction(example["where"][0].removeprefix("p == "))
        self.assertGreater(p, Fraction(3, 5))
        self.assertGreater(p * (1 - p) * example["n"], Fraction(example["n"], 5))

    def test_random_inequalities_agree_with_their_terms(self):
        rng = random.Random(1)
        sums = [
            " + ".join(
                f"({rng.randint(-4, 9)})*n^{rng.randint(0, 2)}*({base})^n"
                for base in rng.sample(["1", "2", "3", "1/2", "-1", "-2", "3/2"], 3)
            )
            for _ in range(30)
        ]
        for text, verdict in zip(
            sums, self.verdicts(BINOMIAL, [f"{s} >= 0" for s in sums], 1), strict=True
        ):
            negative = [n for n in range(60) if evaluate(text, n=n) < 0]
            found = [] if verdict["holds"] else [verdict["counterexample"]["n"]]
            self.assertEqual(found, negative[:1], text)

    def test_assumed_equations_reach_inside_functions(self):
        self.assert_true(DRIFT + "\nassume a == 0", "E[sin(x)] == 0")
        self.assert_true(DRIFT + "\nassume s == 4", "Std[w] == 2*sqrt(n)")

    def test_true_claims_are_never_refuted_outside_their_assumptions(self):
        for answer in self.ask(
            DRIFT,
            "assume a > 1\ncheck log((a - 1)^2) == 2*log(a - 1)",
            "assume a < 0\ncheck atan(a) + atan(1/a) == -pi/2",
            "assume integer(a) and 0 <= a <= 1\ncheck a^2 == a",
        ):
            self.assertIsNot(answer.get("holds"), False, answer)

    def test_limits_by_residue_classes(self):
        limits = {
            "E[x]": "inf",
            "E[x](n + 3)/E[x]": "2",
            "n*(3 + cos(n))": "inf",
            "n*(1 + (-1)^n) + sqrt(n)": "inf",
            "(2 + (-1)^n)/(4 + 2*(-1)^n + 1/n)": "1/2",
        }
        answers = self.answers(*commands(STAIRCASE, *(f"limit {f}" for f in limits)))
        self.assertEqual([a["value"] for a in answers if "value" in a], list(limits.values()))

    def test_a_root_without_weight_does_not_oscillate(self):
        loop = "a, b := 1, sqrt(2)\nwhile true:\n  a, b := b, 2*a"
        self.assertEqual(self.ask(loop, "limit E[a]/sqrt(2)^n")[0]["value"], "1")

    def test_what_oscillates_is_still_said_to(self):
        for answer in self.ask(STAIRCASE, "limit E[x](n + 1)/E[x]", "limit n*(1 + 2*cos(n))"):
            self.assertIn("no limit", answer["error"])

    def test_no_leading_term_vanishes(self):
        *refused, shifted = self.ask(
            DRIFT,
            "asymptotic n*(1 + (-1)^n) + 1",
            "asymptotic n*cos(n) + 1",
            "assume a + s == 1\nasymptotic (a + s - 1)*n^2 + n",
        )
        for answer in refused:
            self.assertIn("leading term", answer["error"])
        self.assertEqual(shifted["formula"], "n")
