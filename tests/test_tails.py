"""`tail` and `quantile`, against distributions that are enumerated here."""

import math
from collections import Counter
from fractions import Fraction
from itertools import accumulate
from statistics import NormalDist

from harness import ShellTest, commands

Law = dict[int, Fraction]


def walk(steps: Law) -> str:
    """In units of pi, so that no time goes into a search for finitely many values."""
    choice = " ".join(f"x + ({step})*pi {{{p}}}" for step, p in steps.items())
    return f"x := 0\nwhile true:\n    x := {choice}\n"


def law_after(steps: Law, n: int) -> Law:
    law = {0: Fraction(1)}
    for _ in range(n):
        last, law = law, Counter()
        for x, w in last.items():
            for step, p in steps.items():
                law[x + step] += w * p
    return law


def least_bound(law: Law, a: int) -> Fraction:
    """For P[X >= a], from the moments up to order 6."""

    def moment(k: int, origin: Fraction) -> Fraction:
        return sum(w * (x - origin) ** k for x, w in law.items())

    mean = moment(1, 0)
    if a <= mean:
        return Fraction(1)
    if a > 0 and max(law) <= 0:
        return Fraction(0)
    bounds = [moment(2, mean) / (moment(2, mean) + (a - mean) ** 2)]
    bounds += [moment(k, mean) / (a - mean) ** k for k in (4, 6)]
    if min(law) >= 0:
        bounds += [moment(k, 0) / a**k for k in range(1, 7)]
    return min(bounds)


WALKS = [
    {0: Fraction(9, 10), 1: Fraction(1, 10)},
    {0: Fraction(29, 30), -3: Fraction(1, 30)},
    {-2: Fraction(1, 6), 0: Fraction(1, 2), 1: Fraction(1, 3)},
]
DICE = "a := 0\nb := 0\nwhile true:\n    a := discreteuniform(1, 6)\n    b := discreteuniform(1, 6)\n"
GAMMA = "x := 0\nwhile true:\n    x := x + exponential(1)\n"


class TailTest(ShellTest):
    def ask(self, loop: str, *lines: str, status: int = 0) -> list[dict]:
        return self.answers(self.write("loop.prob", loop), *commands(*lines), status=status)

    def test_bounds_hold_and_are_the_least(self) -> None:
        methods = set()
        cases = [(sign, a) for sign in (1, -1) for a in range(-12, 13)]
        for steps in WALKS:
            lines = (f"tail x {'>=' if sign > 0 else '<='} {a}*pi at 7 order 6" for sign, a in cases)
            for (sign, a), answer in zip(cases, self.ask(walk(steps), *lines), strict=True):
                law = {sign * x: w for x, w in law_after(steps, 7).items()}
                bound = Fraction(answer["value"])
                self.assertGreaterEqual(bound, sum(w for x, w in law.items() if x >= sign * a))
                self.assertEqual(bound, least_bound(law, sign * a), answer)
                methods.add(answer["method"])
        self.assertEqual(methods, {"trivial", "sign", "Markov", "Cantelli", "higher moment"})

    def test_markov_only_with_a_proof(self) -> None:
        for body, proven in {
            "x := x + uniform(0, 1)": True,
            "x := x + y^2; y := normal(0, 1)": True,
            "c := bernoulli(1/2); x := x + 1 - c": True,
            "x := x + exp(normal(0, 1))": True,
            "x := x + uniform(-1/100, 1)": False,
            "x := x + y; y := y + z; z := z - 1/100": False,
            "c := bernoulli(1/100)\n    if c:\n        x := x - 1\n    else:\n        x := x + 1": False,
            "x, y := x + y, -1 [1/100] 1": False,
        }.items():
            loop = f"x, y, z, c := 0, 1, 0, 0\nwhile true:\n    {body}\n"
            [answer] = self.ask(loop, "tail x >= 100 at 20 order 1")
            self.assertEqual(answer["method"], "Markov" if proven else "trivial", body)

    def test_a_bound_reads_as_one(self) -> None:
        done = self.momenta(self.write("loop.prob", GAMMA), "-e", "tail x >= 12 at 9 order 2")
        self.assertRegex(done.stdout, r"^P\[x >= 12\] <= 1/2\b.*\n.*Cantelli")

    def test_thresholds(self) -> None:
        lines = ("tail x >= 18 at 9", "tail 18 < x at 9", "tail x >= E[x] + n at 9")
        self.assertEqual(len({answer["value"] for answer in self.ask(GAMMA, *lines)}), 1)
        [far] = self.ask(GAMMA, "tail x <= n - sqrt(n) at 10^30 order 2")
        self.assertEqual(far["value"], "1/2")

    def test_finite_values_are_exact(self) -> None:
        lines = ("tail a + b >= 10 at 3", "tail a + b > 10 at 3", "tail a*b <= 2 at 3")
        self.assertEqual(
            [(answer["value"], answer["exact"]) for answer in self.ask(DICE, *lines)],
            [("1/6", True), ("1/12", True), ("1/12", True)],
        )

    def test_a_start_that_is_overwritten_needs_no_value(self) -> None:
        loop = "while true:\n    before := c\n    c := 1 [1/4] 0\n    d := 1 [1/4] 0\n"
        answers = self.ask(loop, "tail d >= 1 at 1", "quantile d 0.8 at 1", "plot d at 1")
        self.assertEqual([answers[0]["value"], answers[0]["exact"]], ["1/4", True])
        self.assertEqual([answers[1]["value"], len(answers[2]["results"])], ["1", 2])
        for line, start in {
            "tail d >= 1 at 0": "d0",
            "tail d >= d0 at 1": "d0",
            "tail d >= E[d](0) at 1": "d0",
            "tail before >= 1 at 1": "c0",
        }.items():
            self.assertIn(f"a value for {start}", self.ask(loop, line, status=1)[0]["error"], line)

    def test_exact_quantiles(self) -> None:
        sums = sorted(a + b for a in range(1, 7) for b in range(1, 7))
        answers = self.ask(DICE, *(f"quantile a + b {k}/72 at 2" for k in range(1, 72)))
        self.assertEqual(
            [int(answer["value"]) for answer in answers], [sums[(k - 1) // 2] for k in range(1, 72)]
        )

    def test_an_unbounded_walk_is_exact(self) -> None:
        steps = WALKS[2]
        law = sorted(law_after(steps, 9).items())
        loop = walk(steps).replace("*pi", "")
        tail, median, plot = self.ask(loop, "tail x >= 2 at 9", "median x at 9", "plot x at 9")
        self.assertEqual(Fraction(tail["value"]), sum(w for x, w in law if x >= 2))
        below = accumulate(w for _, w in law)
        middle = next(x for (x, _), w in zip(law, below, strict=True) if 2 * w >= 1)
        self.assertEqual(median["value"], str(middle))
        self.assertEqual([Fraction(bar["value"]) for bar in plot["results"]], [w for _, w in law])

    def test_at_the_end(self) -> None:
        """The time to the first success is geometric."""
        loop = "t := 0\nhit := 0\nwhile hit == 0:\n    hit := flip(1/3)\n    t += 1\n"
        lines = "after tail t > 5", "after quantile t 0.9", "after plot t"
        tail, quantile, plot, bound = self.ask(loop, *lines, "after tail t >= 9 order 1")
        self.assertEqual([tail["value"], quantile["value"]], ["32/243", "6"])
        bars = [Fraction(bar["value"]) for bar in plot["results"]]
        self.assertEqual(bars, [Fraction(2, 3) ** k / 3 for k in range(len(bars))])
        self.assertEqual(Fraction(plot["rest"]["value"]), Fraction(2, 3) ** len(bars))
        self.assertEqual([bound["value"], bound["method"]], ["1/3", "Markov"])

    def test_sizes_evidence_and_the_long_run(self) -> None:
        counted = "x := 0\nfor i in 1..n:\n    x += flip(1/2)\nobserve x > 0\ny := 10*x\n"
        [plot] = self.ask(counted, "after plot y at 3")
        self.assertEqual([bar["value"] for bar in plot["results"]], ["3/7", "3/7", "1/7"])
        weather = "wet := 0\nwhile true:\n    wet := flip(1/2) if wet else flip(1/4)\n"
        [plot] = self.ask(weather, "limit plot wet")
        self.assertEqual([bar["value"] for bar in plot["results"]], ["2/3", "1/3"])
        periodic = "x := 0\nwhile true:\n    x := 1 - x\n"
        self.assertIn("no limit", self.ask(periodic, "limit median x", status=1)[0]["error"])

    def test_runs_that_do_not_count(self) -> None:
        stuck = "x := die(3)\nwhile x == 3:\n    x := 3\n"
        [plot] = self.ask(stuck, "after plot x")
        self.assertEqual([bar["value"] for bar in plot["results"]], ["1/2", "1/2"])
        self.assertIn("probability 2/3", plot["notes"][0])
        [refusal] = self.ask("x := die(3)\nobserve x > 3\n", "plot x", status=1)
        self.assertIn("observations", refusal["error"])

    def test_cornish_fisher(self) -> None:
        [normal] = self.ask("x := normal(5, 4)\n", "quantile x 0.975 at 0")
        self.assertAlmostEqual(normal["approximation"], NormalDist(5, 2).inv_cdf(0.975))
        self.assertNotIn("value", normal)
        for level in (0.01, 0.5, 0.99):
            x = self.ask(GAMMA, f"quantile x {level} at 20")[0]["approximation"]
            below = 1 - sum(math.exp(-x) * x**k / math.factorial(k) for k in range(20))
            self.assertAlmostEqual(below, level, delta=0.0003)

    def test_refusals(self) -> None:
        loop = GAMMA + "    y := lognormal(0, 1)\n    z := x + p\n    w := w^2 + x\n"
        loop = "v := 0\n" + loop + "    v := v + p*uniform(-1, 1)\n"
        for line, message in {
            "tail x == 3 at 2": "a tail is",
            "tail x >= 3": "'at'",
            "tail x >= y at 2": "y is a random variable",
            "tail z >= 3 at 2 order 2": "a value for p",
            "tail v >= 3 at 2 order 2": "a value for p",
            "tail w >= 3 at 2": "a value for w0",
            "tail x >= 3 at 2 order 0": "the order",
            "quantile x at 2": "a level",
            "quantile x 1 at 2": "between 0 and 1",
            "quantile y 0.9 at 2": "breaks down",
            "quantile z 0.9 at 2": "a value for p",
        }.items():
            self.assertIn(message, self.ask(loop, line, status=1)[-1]["error"], line)
