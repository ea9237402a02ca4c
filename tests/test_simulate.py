"""`simulate`, against values from textbooks and from enumeration."""

import math
from fractions import Fraction

from harness import ShellTest, commands

COINS = "x := 0\ny := 0\nwhile true:\n    c := 1 [1/4] 0\n    x := x + c\n    y := y + 1 - c\n"
E = math.e
HALF_NORMAL = math.sqrt(2 / math.pi)

# Each draw, with its mean and variance.
DRAWS = {
    "uniform(2, 5)": (3.5, 0.75),
    "normal(1, 9)": (1, 9),
    "bernoulli(0.3)": (0.3, 0.21),
    "categorical(1/2, 1/4, 1/4)": (0.75, 11 / 16),
    "discreteuniform(-2, 3)": (0.5, 35 / 12),
    "binomial(20, 1/4)": (5, 3.75),
    "poisson(7/2)": (3.5, 3.5),
    "geometric(1/4)": (4, 12),
    "geometric(1)": (1, 0),
    "negativebinomial(3, 1/4)": (9, 36),
    "exponential(4)": (1 / 4, 1 / 16),
    "gamma(3, 2)": (6, 12),
    "chisquared(5)": (5, 10),
    "beta(2, 3)": (0.4, 0.04),
    "beta(2, 3, 10)": (4, 4),
    "laplace(1, 2)": (1, 8),
    "triangular(0, 1, 4)": (5 / 3, 13 / 18),
    "lognormal(0, 1/4)": (E ** (1 / 8), (E**0.25 - 1) * E**0.25),
    "truncnormal(0, 1, 0, 50)": (HALF_NORMAL, 1 - 2 / math.pi),
    "truncnormal(0, 1, -50, 0)": (-HALF_NORMAL, 1 - 2 / math.pi),
    "truncated(uniform(0, 10), 2, 5)": (3.5, 0.75),
    "1 {1/2} 2 {1/3} 6": (13 / 6, 113 / 36),
    "uniform(0, uniform(0, 1))": (1 / 4, 7 / 144),
}


class SimulationTest(ShellTest):
    def ask(self, loop: str, *lines: str, status: int = 0) -> list[dict]:
        return self.answers(self.write("loop.prob", loop), *commands(*lines), status=status)

    def assert_near(self, answer: dict, expected: float) -> None:
        """Within 4.5 standard errors, and those are small."""
        found = answer["simulation"]
        self.assertLessEqual(
            abs(found["estimate"] - expected), 4.5 * found["standard_error"] + 1e-9, answer
        )
        self.assertLess(found["standard_error"], 0.05 * max(abs(expected), 1), answer)

    def assert_estimates(self, loop: str, n: int, expected: dict[str, float]) -> list[dict]:
        answers = self.ask(loop, *(f"simulate {query} at {n} runs 40000" for query in expected))
        for answer, value in zip(answers, expected.values(), strict=True):
            self.assert_near(answer, value)
        return answers

    def refusal(self, loop: str, line: str) -> str:
        return self.ask(loop, line, status=1)[-1]["error"]

    def test_every_distribution(self) -> None:
        loop = "".join(f"v{i} := {draw}\n" for i, draw in enumerate(DRAWS))
        expected = {}
        for i, (mean, variance) in enumerate(DRAWS.values()):
            expected |= {f"E[v{i}]": mean, f"Var[v{i}]": variance}
        self.assert_estimates(loop, 0, expected)

    def test_every_form_of_query(self) -> None:
        n, p, q = 8, 1 / 4, 3 / 4
        law = [math.comb(n, k) * p**k * q ** (n - k) for k in range(n + 1)]
        variance = n * p * q
        expected = {
            "mean x": n * p,
            "moment x 3": sum(k**3 * w for k, w in enumerate(law)),
            "var x": variance,
            "stddev x": math.sqrt(variance),
            "cov x y": -variance,
            "corr x, c": 1 / math.sqrt(n),
            "central x 3": variance * (q - p),
            "cumulant x 3": variance * (q - p),
            "Cumulant[c, 4]": p * q * (1 - 6 * p * q),
            "Cumulant[c, 5]": p * q * (q - p) * (1 - 12 * p * q),
            "skew x": (q - p) / math.sqrt(variance),
            "kurt x": 3 + (1 - 6 * p * q) / variance,
            "prob x >= 3 and not x == 4 or x == 0": sum(law[3:]) - law[4] + law[0],
            "E[x | c == 1]": 1 + (n - 1) * p,
            "Var[x | c]": (n - 1) * p * q,
            "E[1/x | x > 0]": sum(law[k] / k for k in range(1, n + 1)) / (1 - law[0]),
            "E[sqrt(x)]": sum(math.sqrt(k) * w for k, w in enumerate(law)),
            "(E[x^2] - E[x]^2)/n": p * q,
            "E[x](n + 4) - E[x](2)": (n + 2) * p,
        }
        self.assert_estimates(COINS, n, expected)

    def test_guard_branches_and_simultaneous_assignment(self) -> None:
        loop = (
            "a, b, k, s := 0, 1, 0, 0\nwhile k < 10:\n    a, b = b, a + b\n    k += 1\n"
            "    if k < 3:\n        s += 1\n    elif k != 7:\n        s += 10\n"
            "    else:\n        s += 100\n"
        )
        self.assert_estimates(loop, 15, {"E[a]": 55, "E[s]": 172})

    def test_decimals_meet_in_conditions(self) -> None:
        loop = "x := -0.3\nk := 0\nwhile x != 0:\n    x := x + 0.1\n    k := k + 1\n"
        self.assert_estimates(loop, 9, {"E[k]": 3, "P[x + 10^15 + 1 > 10^15]": 1})

    def test_a_large_mean_does_not_drown_the_variance(self) -> None:
        self.assert_estimates("x := 10^10 + normal(0, 4)\n", 0, {"Var[x]": 4, "Kurt[x]": 3})

    def test_a_loop_without_a_closed_form(self) -> None:
        law = {Fraction(1, 2): 1.0}
        for _ in range(4):
            law = {y: w / 2 for x, w in law.items() for y in (x * x, (x + 2) / 3)}
        self.assertEqual(len(law), 16)
        loop = "x := 1/2\nwhile true:\n    x := x^2 [1/2] (x + 2)/3\n"
        [answer] = self.assert_estimates(loop, 4, {"E[x]": sum(x * w for x, w in law.items())})
        self.assertEqual(Fraction(answer["value"]), sum(law) / 16)

    def test_the_estimate_stands_without_an_exact_value(self) -> None:
        loop = "x := 0\nwhile true:\n    x := sin(x + normal(0, 1))\n"
        [answer] = self.assert_estimates(loop, 30, {"E[x]": 0})
        self.assertTrue(answer["no_value"])
        self.assertNotIn("value", answer)

    def test_intervals_cover_as_often_as_they_claim(self) -> None:
        for query in ("var x", "prob c == 1", "E[x | c]/E[y]"):
            lines = (f"simulate {query} at 8 runs 500 seed {seed}" for seed in range(300))
            covered = sum(answer["inside"] for answer in self.ask(COINS, *lines))
            # 285 are expected, give or take 4.
            self.assertIn(covered, range(270, 298), query)

    def test_an_event_that_no_run_had_keeps_an_interval(self) -> None:
        [answer] = self.ask(COINS, "simulate prob x == 30 at 30 runs 1000")
        self.assertEqual(answer["simulation"]["low"], 0)
        self.assertAlmostEqual(answer["simulation"]["high"], 1.96**2 / (1000 + 1.96**2), 5)

    def test_the_seed_decides(self) -> None:
        lines = (f"simulate var x at 8 seed {seed} runs 100" for seed in (0, 0, 4357))
        first, again, other = (a["simulation"]["estimate"] for a in self.ask(COINS, *lines))
        self.assertEqual(first, again)
        self.assertNotEqual(first, other)

    def test_text_has_the_label_and_the_exact_value(self) -> None:
        done = self.momenta(*commands("load stuttering_a", "simulate var s with d = 1 at 16"))
        self.assertRegex(
            done.stdout, r"simulation.*\n +estimate +4\d\.\d+\n +95% interval .* to .*\n +exact +47\n"
        )

    def test_asks_only_for_the_values_that_matter(self) -> None:
        loop = "x := 0\nwhile true:\n    x := x + a [p] x\n    y := x\n    z := z + b\n"
        self.assertIn("values for p, a", self.refusal(loop, "simulate mean y at 3"))
        self.assertIn("a value for z0", self.refusal(loop, "simulate mean z with b = 1 at 3"))
        given = "with a = 4*p, p = 1/2"
        self.assertIn("a value for y0", self.refusal(loop, f"simulate mean y {given} at 0"))
        self.assert_estimates(loop, 3, {f"mean y {given}": 3, "mean z with b = 1, z0 = 2": 5})

    def test_own_distributions(self) -> None:
        loop = (
            "dist twice(a) = a + a\ndist normal(m, v) = 7\ndist ramp moment k = 2/(k + 2)\n"
            "dist pois(r) mgf t = exp(r*(exp(t) - 1))\n"
            "x := twice(gauss(0, 1))\ny := normal(0, 1)\nr := ramp()\ns := pois(2)\n"
        )
        self.assert_estimates(loop, 0, {"Var[x]": 4, "E[y]": 7})
        self.assertIn("only by its moments", self.refusal(loop, "simulate mean r at 0"))
        self.assertIn("moment-generating", self.refusal(loop, "simulate mean s at 0"))

    def test_refusals(self) -> None:
        for line, message in {
            "simulate mean x": "'at'",
            "simulate mean xx at 3": "unknown name 'xx'",
            "simulate x at 3": "x is a variable",
            "simulate n at 3": "nothing to simulate",
            "simulate mean x at 10^30": "limit",
            "simulate mean x at 10^6 runs 10^6": "limit",
            "simulate mean x at 3 runs 1": "from 10 on",
            "simulate mean x at 3 seed -1": "the seed",
            "simulate E[x | x > 3] at 3": "no run met",
            "simulate E[1/x] at 3": "divides by zero",
            "simulate E[log(x - 1)] at 3": "undefined",
            "simulate skew x at 0": "do not vary",
            "simulate E[x + normal(0, 1)] at 3": "a draw cannot stand here",
        }.items():
            self.assertIn(message, self.refusal(COINS, line), line)

    def test_runs_that_go_wrong(self) -> None:
        for body, message in {
            "x := x^2 + 1": "overflow",
            "x := x + uniform(0, 1) [x/3] x": "probabilities sum to more than 1",
            "x := normal(0, x)": "needs variance >= 0",
            "x := poisson(10*x)": "too extreme",
            "x := truncated(uniform(0, 1), x, 3)": "hardly ever",
        }.items():
            loop = f"x := 2\nwhile true:\n    {body}\n"
            self.assertIn(message, self.refusal(loop, "simulate mean x at 40"), body)
