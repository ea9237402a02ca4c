"""Continuous draws that are compared: textbook values, and random comparisons by quadrature."""

import random
import unittest
from fractions import Fraction
from math import comb, e, erf, exp, factorial, log, pi, sqrt

from harness import ShellTest, commands

F = Fraction


def normal_cdf(x):
    return (1 + erf(x / sqrt(2))) / 2


def harmonic(count, order=1):
    return sum(1 / k**order for k in range(1, count + 1))


def simpson(f, low, high, steps=400):
    width = (high - low) / steps
    inner = sum((2 + 2 * (i % 2)) * f(low + i * width) for i in range(1, steps))
    return (f(low) + inner + f(high)) * width / 3


class Continuous(ShellTest):
    def values(self, program, questions):
        answers = self.answers(self.write("p.prob", program + "\n"), *commands(*questions))
        return [
            float(F(answer.get("decimal") or answer.get("value") or answer["formula"]))
            for answer in answers[-len(questions):]
        ]

    def expect(self, program, table):
        for question, value in zip(table, self.values(program, table)):
            self.assertAlmostEqual(value, table[question], 9, question)

    def claim(self, program, *claims):
        lines = [f"check {claim}" for claim in claims]
        done = self.momenta(self.write("p.prob", program + "\n"), *commands(*lines))
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        self.assertEqual(done.stdout.count("true"), len(claims), done.stdout)

    def refusal(self, program, question):
        return self.answers(self.write("p.prob", program + "\n"), "-e", question, status=1)[-1]


class Integrals(Continuous):
    def test_geometric_probability(self):
        root = sqrt(2)
        self.expect(
            "a := random(); b := random(); c := random(); d := random()",
            {
                "prob abs(a - b) < 1/4": 7 / 16,
                "mean max(min(a, b), abs(a - b), 1 - max(a, b))": 11 / 18,
                "prob a + b > c and a + c > b and b + c > a": 1 / 2,
                "prob a^2 + b^2 <= 1": pi / 4,
                "prob b < sqrt(1 - a^2)": pi / 4,
                "prob a^2 + b^2 + c^2 < 1": pi / 6,
                "prob (a - b)^2 + (c - d)^2 < 1/4": pi / 4 - 1 / 3 + 1 / 32,
                "mean sqrt((a - b)^2 + (c - d)^2)": (2 + root + 5 * log(1 + root)) / 15,
                "mean sqrt((a - 1/2)^2 + (b - 1/2)^2)": (root + log(1 + root)) / 6,
                "prob b^2 > 4*a*c": 5 / 36 + log(2) / 6,
                "prob a*b < 2/9 and a + b < 1": 1 / 3 + 2 * log(2) / 9,
                "mean a/(a + b)": 1 / 2,
                "mean 1/(1 + a^2)": pi / 4,
                "mean log(a*b)": -2,
                "var floor(6*a)": 35 / 12,
                "prob b < sin(pi*a)/2": 1 / pi,
                "mean (sqrt(a - b) if a >= b else 0)": 4 / 15,
            },
        )

    def test_normal_draws(self):
        self.expect(
            "x := normal(0, 1); y := normal(0, 1); z := normal(0, 1); w := exponential(1)",
            {
                "prob x + 2*y > 1": normal_cdf(-1 / sqrt(5)),
                "mean max(x, y, z)": 3 / (2 * sqrt(pi)),
                "prob x > 0 and x + y > 0": 3 / 8,
                "prob x^2 + y^2 < 1": 1 - exp(-1 / 2),
                "prob x < w": 1 / 2 + exp(1 / 2) * normal_cdf(-1),
                "mean max(exp(x) - 1, 0)": exp(1 / 2) * normal_cdf(1) - 1 / 2,
                "mean sqrt(w)": sqrt(pi) / 2,
            },
        )

    def test_certified_decimals(self):
        self.expect(
            "x := random(); y := random(); w := exponential(1)",
            {
                "mean exp(x^2)": sum(1 / (factorial(k) * (2 * k + 1)) for k in range(20)),
                "mean 1/(1 + w)": simpson(lambda x: exp(-x) / (1 + x), 0, 40, 20000),
                "mean 1/(1 + x*y)": pi**2 / 12,
                "prob cos(x) > x": 0.7390851332151607,
            },
        )

    def test_a_comparison_within_an_iteration_has_a_closed_form(self):
        self.claim(
            "wins := 0; hits := 0\nwhile true:\n"
            "    a := exponential(r)\n    b := exponential(s)\n    if a < b: wins += 1\n"
            "    x := uniform(-1, 1); y := uniform(-1, 1)\n    if x^2 + y^2 < 1: hits += 1",
            "var wins == n*r*s/(r + s)^2",
            "mean hits == n*pi/4",
        )

    def test_an_assumed_order_of_constants_is_reported(self):
        program = "a := uniform(0, T); b := uniform(0, T); met := abs(a - b) <= w"
        self.claim(program, "mean met == 1 - (1 - w/T)^2")
        self.assertTrue(self.answers(self.write("p.prob", program), "-e", "mean met")[-1]["where"])
        self.expect(program, {"mean met with T = 1, w = 2": 1})

    def test_refusals(self):
        draws = "x := normal(0, 1); y := normal(0, 1); z := normal(0, 1)"
        self.assertIn("does not exist", self.refusal(draws, "mean x/y")["error"])
        self.assertIn("domain", self.refusal(draws, "prob sqrt(x) > 1")["error"])
        answer = self.refusal(draws + "\nc := x^3 + y^3 < z^3 + 1", "mean c")
        self.assertIn("x^3 + y^3 < z^3 + 1", answer["error"])
        self.assertIn("simulate", answer["hint"])


# Each law by its density, its distribution function, and the stretches on which both are smooth.
LAWS = {
    "uniform(-1, 2)": (lambda x: 1 / 3, lambda x: min(max((x + 1) / 3, 0), 1), [-1, 2]),
    "exponential(2)": (lambda x: 2 * exp(-2 * x), lambda x: 1 - exp(-2 * max(x, 0)), [0, 9]),
    "gamma(2, 1/2)": (
        lambda x: 4 * x * exp(-2 * x),
        lambda x: 1 - (1 + 2 * max(x, 0)) * exp(-2 * max(x, 0)),
        [0, 10],
    ),
    "beta(2, 1)": (lambda x: 2 * x, lambda x: min(max(x, 0), 1) ** 2, [0, 1]),
    "laplace(0, 1/2)": (
        lambda x: exp(-2 * abs(x)),
        lambda x: exp(2 * x) / 2 if x < 0 else 1 - exp(-2 * x) / 2,
        [-9, 0, 9],
    ),
    "normal(1, 1)": (
        lambda x: exp(-((x - 1) ** 2) / 2) / sqrt(2 * pi),
        lambda x: normal_cdf(x - 1),
        [-5, 7],
    ),
}


def random_bound(generator):
    """A continuous function of x, as text and as a function."""
    a, b = F(generator.randint(-4, 4), 2), F(generator.randint(-2, 3), 2)
    line = f"({a})*x + ({b})"
    a, b = float(a), float(b)
    return generator.choice(
        [
            (line, lambda x: a * x + b),
            (f"abs({line})", lambda x: abs(a * x + b)),
            (f"min({line}, 1)", lambda x: min(a * x + b, 1)),
            (f"max({line}, x/2)", lambda x: max(a * x + b, x / 2)),
        ]
    )


class RandomComparisons(Continuous):
    def test_against_quadrature(self):
        for seed in range(10):
            generator = random.Random(seed)
            first, second = (generator.choice(sorted(LAWS)) for _ in range(2))
            (density, _, ends), cdf = LAWS[first], LAWS[second][1]
            table = {}
            for power in range(3):
                (low, f), (high, g) = random_bound(generator), random_bound(generator)

                def integrand(x):
                    return x**power * density(x) * max(cdf(g(x)) - cdf(f(x)), 0)

                table[f"mean x^{power}*({low} <= y and y < {high})"] = sum(
                    simpson(integrand, a, b, 3000) for a, b in zip(ends, ends[1:])
                )
            for question, value in zip(table, self.values(f"x := {first}; y := {second}", table)):
                self.assertAlmostEqual(value, table[question], delta=2e-5, msg=(seed, question))


class CarriedOver(Continuous):
    def test_extremes_and_records(self):
        self.claim(
            "high := 0; low := 1; records := 0; wait := 0\nwhile true:\n    v := random()\n"
            "    if v > high:\n        high := v; records += 1\n    low := min(low, v)\n"
            "    wait := max(wait, exponential(r))",
            "var high == n/((n + 1)^2*(n + 2))",
            "mean high - low == (n - 1)/(n + 1)",
            "P[low > 1/3] == (2/3)^n",
            "var records == harmonic(n) - harmonic(n, 2)",
            "var wait == harmonic(n, 2)/r^2",
        )

    def test_extremes_at_a_given_time(self):
        def greatest(x):
            return 10 * x * normal_cdf(x) ** 9 * exp(-x * x / 2) / sqrt(2 * pi)

        self.expect(
            "m := normal(0, 1); e := exponential(1); low := 2\nwhile true:\n"
            "    m := max(m, normal(0, 1)); e := max(e, exponential(1))\n"
            "    low := min(low, exponential(1))",
            {
                "mean m at 9": simpson(greatest, -8, 8),
                "mean e at 4": harmonic(5),
                "mean low at 3": (1 - exp(-6)) / 3,
                "mean low at 0": 2,
            },
        )

    def test_steps(self):
        self.expect(
            "x := 0; above := 0; w := 0\nwhile true:\n    x += uniform(-1, 1)\n"
            "    if x > 0: above += 1\n    w := max(0, w + exponential(2) - exponential(1))",
            {
                "prob above == 4 at 4": comb(8, 4) / 4**4,
                "var above at 6": 6 * 7 / 8,
                "mean w at 1": 1 / 6,
                "prob w == 0 at 1": 2 / 3,
            },
        )

    def test_a_normal_walk(self):
        deviation = sqrt(252 / 10000)
        self.expect(
            "s := 100; x := 4\nfor i in 1..252:\n"
            "    s *= exp(normal(-1/20000, 1/10000))\n    x := x/2 + normal(0, 3)",
            {
                "mean max(s - 100, 0)": 100 * (2 * normal_cdf(deviation / 2) - 1),
                "prob x > 2": normal_cdf(-1),
            },
        )

    def test_sums_that_pass_a_level(self):
        self.expect(
            "s := 0; k := 0\nwhile s <= T:\n    s += uniform(0, 1)\n    k += 1",
            {
                "after mean k with T = 1": e,
                "after var k with T = 1": 3 * e - e * e,
                "after mean s with T = 1": e / 2,
                "after prob k > 3 with T = 1": 1 / 6,
                "after mean k with T = 3": e**3 - 2 * e * e + e / 2,
                "after mean k with T = 0": 1,
                "after mean k with T = -1": 0,
                "prob s <= T at 4 with T = 1": 1 / 24,
            },
        )
        self.claim(
            "t := 0; k := 0\nwhile true:\n    t += exponential(r)\n    if t > T: break\n    k += 1",
            "after var k == r*T",
            "after mean t == T + 1/r",
            "after(P[k == 2]) == exp(-r*T)*(r*T)^2/2",
        )

    def test_other_passages(self):
        self.expect(
            "p := 1; k := -1\nwhile p > exp(-3):\n    p *= random()\n    k += 1", {"after var k": 3}
        )
        self.expect(
            "last := 0; u := random(); k := 1\nwhile u > last:\n"
            "    last := u\n    u := random()\n    k += 1",
            {"after mean k": e},
        )
        self.expect(
            "fuel := 3; k := 0\nwhile fuel > 0:\n    fuel -= gamma(2, 1) [1/2] 0\n    k += 1",
            {"after mean k": 2 * (3 / 2 + 3 / 4 + exp(-6) / 4)},
        )


class Distributions(Continuous):
    def test_draws_by_their_mass(self):
        self.expect(
            "h := hypergeometric(50, 5, 10); p := poisson(2); g := geometric(1/6)\n"
            "small := hypergeometric(2, 1, 2); b := binomial(300, 1/2)",
            {
                "var h": 10 * 0.1 * 0.9 * 40 / 49,
                "prob h == 1": 5 * comb(45, 9) / comb(50, 10),
                "moment small 4": 1,
                "prob p == 0": exp(-2),
                "mean max(p, 2)": 2 + 4 * exp(-2),
                "prob g > 3": (5 / 6) ** 3,
                "prob g % 2 == 1": 6 / 11,
                "prob b > 160": sum(comb(300, k) for k in range(161, 301)) / 2**300,
            },
        )
        self.claim(
            "a := geometric(p); b := geometric(q)",
            "P[a <= b] == p/(p + q - p*q)",
            "mean min(a, b) == 1/(p + q - p*q)",
        )
        self.assertNotIn("density", self.refusal("p := poisson(2)", "mean 1/(1 + p)")["error"])

    def test_new_draws(self):
        self.expect(
            "dist loaded mass k = k/6 values 1..3\ndist ramp density x = 2*x support 0..1\n"
            "d := die(6) + flip() + flip(1/3) + random() + rand(); r := rayleigh(4)\n"
            "half := truncnormal(0, 1, 0, inf); own := loaded() + ramp()",
            {
                "var d": 35 / 12 + 1 / 4 + 2 / 9 + 1 / 6,
                "var r": 8 * (4 - pi),
                "mean half": sqrt(2 / pi),
                "var own": 5 / 9 + 1 / 18,
            },
        )
        self.assertIn("NumPy", self.refusal("x := randint(1, 6)", "mean x")["hint"])

    def test_parameters_that_vary(self):
        self.claim(
            "s := 0; t := 0\nfor i in 1..n:\n"
            "    s += discreteuniform(0, i)\n    t += exponential(i)",
            "var s == n*(n + 1)*(2*n + 7)/72",
            "var t == harmonic(n, 2)",
        )

    def test_no_formula_is_used_past_its_pole(self):
        program = (
            "dist inverse(a) moment k = 1/rising(a - k, k) support 0..inf where a > 0\n"
            "dist two moment k = 15/(4*k^2 - 16*k + 15) support 1..inf\n"
            "dist near moment k = 54/(25*k^2 - 75*k + 54) support 1..inf\n"
            "x := inverse(s); y := two(); z := near()"
        )
        self.expect(program, {"var x with s = 7/2": 8 / 75, "mean y": 5})
        for question in ("var x with s = 3/2", "mean x with s = 1/2", "moment y 3", "moment z 2"):
            self.assertIn("does not exist", self.refusal(program, question)["error"])

    def test_a_root_in_an_mgf_follows_its_branch(self):
        self.expect(
            "dist g mgf t = 1/sqrt((1 - t)^5)\nx := g()",
            {"mean cos(10*x)": ((1 - 10j) ** -2.5).real},
        )

    def test_an_indicator_cuts_off_an_infinite_part(self):
        self.expect(
            "v := exponential(1); w := truncated(exponential(1), 0, 1)",
            {"mean exp(2*v)*(v <= 1)": e - 1, "mean exp(2*w)": e},
        )

    def test_infinities_do_not_cancel_at_a_corner(self):
        program = "x := uniform(-1, 1); y := uniform(0, 1)"
        for question in ("mean x/(y + abs(x))^3", "mean (y - abs(x))/(y + abs(x))^3"):
            self.assertRegex(self.refusal(program, question)["error"], "converge|diverges")
        self.expect(program, {"mean x/(y + abs(x))^2": 0, "mean y^2/(y + abs(x))^2": 1 - log(2)})

    def test_divergence_at_chosen_constants_says_so(self):
        refusal = self.refusal("x := uniform(0, 1); y := 1/(x - a^2)", "mean y")
        self.assertIn("for some values of the constants", refusal["error"])

    def test_a_constant_chance_has_its_value_at_the_start(self):
        path = self.write("p.prob", "x := 0\nwhile true:\n    x += normal(0, 1)\n")
        answers = self.answers(path, *commands("prob x > 0", "prob x >= 0"))[-2:]
        self.assertEqual([answer["initial"] for answer in answers], [["0"], ["1"]])


if __name__ == "__main__":
    unittest.main()
