"""On random loops, what is said of n without end agrees with the values at a large n."""

import json
import os
from decimal import Decimal
from fractions import Fraction

from formulas import Complex, value_at
from harness import ShellTest, commands
from loops import GENERIC, Loop

SEEDS = range(*map(int, os.environ.get("SEEDS", "200:215").split(":")))
# Far enough for 1/n to be lost, and near enough for a Decimal to hold the powers.
FAR, NEARLY = 10**12, Decimal("1e-4")


class LongRun(ShellTest):
    def last(self, *lines):
        return json.loads(self.momenta("--json", *commands(*lines)).stdout.splitlines()[-1])

    def decimals(self, text, queries):
        return [Decimal(a["decimal"]) for a in self.answers(*commands(text, *queries))]

    def check_limit(self, text, question, query):
        limit = self.last(text, question)
        early, *late = self.decimals(
            text, [f"{query} at {n}" for n in (FAR, *(FAR * 4 + k for k in range(6)))]
        )
        if not limit["ok"]:
            self.assertIn("no limit", limit["error"])
            self.assertGreater(max(late) - min(late), max(map(abs, late)) / 1000)
        elif "inf" in limit["value"]:
            sign = -1 if limit["value"] == "-inf" else 1
            self.assertGreater(min(sign * value for value in late), abs(early) * Decimal("1.5"))
        else:
            value = Decimal(limit["decimal"])
            self.assertLess(max(abs(x - value) for x in late), NEARLY * max(1, abs(value)), limit)

    def check_leading_term(self, text, query):
        term = self.last(text, f"asymptotic {query}")
        if term["ok"]:
            pair = query, term["formula"]
            value, leading = self.decimals(text, [f"{side} at {FAR}" for side in pair])
            self.assertLessEqual(abs(value - leading), NEARLY * abs(leading), term)
        else:
            self.assertRegex(term["error"], "oscillat|leading term")

    def test_limits_and_leading_terms(self):
        for seed in SEEDS:
            loop = Loop(seed)
            settings = [f"set {c} = {GENERIC[c]}" for c in GENERIC if c in loop.constants()]
            text = "\n".join([loop.text(), *settings])
            with self.subTest(seed=seed, loop=text):
                for query in "E[x]", "Var[x]":
                    self.check_limit(text, f"limit {query}", query)
                    self.check_leading_term(text, query)
                if loop.guard and self.decimals(text, [f"P[!{loop.guard.text}] at 40"]) != [0]:
                    self.check_limit(text, "after E[x]", f"E[x | !{loop.guard.text}]")

    def test_derivatives(self):
        step = Fraction(1, 10**30)
        for seed in SEEDS:
            loop = Loop(seed)
            for constant in loop.constants():
                with self.subTest(seed=seed, loop=loop.text(), constant=constant):
                    slope = self.last(loop.text(), f"diff E[x], {constant}")
                    points = GENERIC, GENERIC | {constant: GENERIC[constant] + step}
                    for n, pair in enumerate(zip(*(loop.distributions(c, 4, 30) for c in points))):
                        low, high = (sum(p * names["x"] for names, p in states) for states in pair)
                        gap = Complex.like(value_at(slope, n, **GENERIC) - (high - low) / step)
                        self.assertLess(gap.size(), 1e-20, slope)
