"""`relations` and `solvable`, against known identities and the terms of the loops themselves."""

import itertools
import json
import random
import re
from fractions import Fraction

from formulas import evaluate, value_at
from harness import ShellTest, commands

FIBONACCI = "a, b := 0, 1\nwhile true:\n  a, b := b, a + b"
SQUARES = """x, y, z := 1, 3, 0
while true:
    z := 1 - z
    x := 2*x + y^2 + z
    y := 2*y - y^2 + 2*z"""
NAMES = "xyz"


def rank(rows):
    rows = [list(row) for row in rows]
    count = 0
    while rows:
        row = rows.pop()
        column = next((i for i, entry in enumerate(row) if entry), None)
        if column is not None:
            count += 1
            rows = [[a - r[column] / row[column] * b for a, b in zip(r, row)] for r in rows]
    return count


def monomials(degree):
    return [e for e in itertools.product(range(degree + 1), repeat=3) if sum(e) <= degree]


def monomial_value(exponents, point):
    x, y, z = (value**e for value, e in zip(point, exponents))
    return x * y * z


def degree_of(relation):
    terms = re.split(r" [+-] ", relation)
    return max(sum(int(e or 1) for e in re.findall(r"[xyz](?:\^(\d+))?", t)) for t in terms)


class Relations(ShellTest):
    def relations(self, *lines):
        return [a for a in self.answers(*commands(*lines)) if "relations" in a]

    def assert_generators(self, answer, expected, names):
        """Equal up to a factor each, as seen at two points."""
        points = [{v: Fraction(3 + i * i + k, 7 + i) for i, v in enumerate(names)} for k in (0, 5)]

        def shapes(texts):
            return sorted(evaluate(t, **points[0]) / evaluate(t, **points[1]) for t in texts)

        self.assertEqual(shapes(answer["relations"]), shapes(expected), answer)
        self.assertTrue(answer["complete"], answer)

    def test_classical_identities(self):
        cases = {
            FIBONACCI: ["(a^2 + a*b - b^2)^2 - 1"],
            "a, b := 1, 0\nwhile true:\n  a, b := 3*a + 4*b, 2*a + 3*b": ["a^2 - 2*b^2 - 1"],
            "a, b := 1, 0\nwhile true:\n  a, b := (3*a - 4*b)/5, (4*a + 3*b)/5": ["a^2 + b^2 - 1"],
            "a, b := 1, 0\nwhile true:\n  a, b := cos(c)*a - sin(c)*b, sin(c)*a + cos(c)*b": [
                "a^2 + b^2 - 1"
            ],
            "a, b := 0, 0\nwhile true:\n  a := a + 1; b := b + a": ["a^2 + a - 2*b"],
            "a, b := 1, 1\nwhile true:\n  a, b := 4*a, -8*b": ["a^3 - b^2"],
            "a, b := 1, 1\nwhile true:\n  a, b := 6*a, 12*b": [],
            "a, b := 0, 1\nwhile true:\n  a, b := b, c*b - a": ["a^2 - c*a*b + b^2 - 1"],
            "a, b := 1, 1\nwhile true:\n  a, b := c*a, b/c^2": ["a^2*b - 1"],
        }
        lines = [line for loop in cases for line in ("reset", loop, "relations a, b")]
        for answer, expected in zip(self.relations(*lines), cases.values(), strict=True):
            self.assert_generators(answer, expected, "abc")

    def test_moments_and_the_first_n(self):
        loop = "x := 0; y := 5\nwhile true:\n  x := x + bernoulli(p)\n  y := 2*x"
        moments, late = self.relations(loop, "relations E[x], Var[x]", "relations x, y")
        moments["relations"] = [
            r.replace("E[x]", "m").replace("Var[x]", "v") for r in moments["relations"]
        ]
        self.assert_generators(moments, ["v - (1 - p)*m"], "mvp")
        self.assertEqual((moments["from"], late["from"]), (0, 1))

    def test_a_martingale_among_many_roots(self):
        queries = "bets, E[money^2], P[money == 0]"
        (answer,) = self.relations("load gamblers_ruin", f"relations {queries}")
        answer["relations"] = [r.replace("E[money^2]", "m") for r in answer["relations"]]
        self.assert_generators(answer, ["m - bets - 9"], ["m", "bets"])

    def test_a_list_that_may_lack_relations_says_so(self):
        (answer,) = self.relations(FIBONACCI, "relations exp(n), pi^n")
        self.assertFalse(answer["complete"])
        self.assertIn("not proven complete", answer["notes"][0])

    def test_random_linear_loops(self):
        """Each relation holds on the terms, and together they give all of a low degree."""
        rng = random.Random(3)
        matrices = [
            [[rng.choice([-1, 0, 0, 0, 1, 1, 2]) for _ in range(4)] for _ in range(3)]
            for _ in range(25)
        ]
        lines = []
        for matrix in matrices:
            rows = ", ".join("({})*x + ({})*y + ({})*z + ({})".format(*row) for row in matrix)
            loop = f"x, y, z := 1, 2, -1\nwhile true:\n  x, y, z := {rows}"
            lines += ["reset", loop, "relations"]
        for matrix, answer in zip(matrices, self.relations(*lines), strict=True):
            orbit = [tuple(map(Fraction, (1, 2, -1)))]
            for _ in range(30):
                orbit.append(tuple(sum(a * v for a, v in zip(r, (*orbit[-1], 1))) for r in matrix))
            with self.subTest(matrix=matrix):
                self.assertTrue(answer["complete"])
                self.check_orbit(answer, orbit, rng)

    def check_orbit(self, answer, orbit, rng):
        def values(point):
            return [evaluate(r, **dict(zip(NAMES, point))) for r in answer["relations"]]

        for point in orbit[answer["from"]:8]:
            self.assertFalse(any(values(point)))
        if answer["from"]:
            self.assertTrue(any(values(orbit[answer["from"] - 1])))
        low = monomials(2)
        free = rank([monomial_value(e, point) for e in low] for point in orbit[4:])
        anywhere = [[Fraction(rng.randint(-99, 99)) for _ in NAMES] for _ in range(14)]
        multiples = [
            [monomial_value(e, p) * evaluate(r, **dict(zip(NAMES, p))) for p in anywhere]
            for r in answer["relations"]
            for e in monomials(2 - degree_of(r))
        ]
        self.assertEqual(rank(multiples), len(low) - free)


class Solvable(ShellTest):
    def states(self, count):
        x, y, z = map(Fraction, (1, 3, 0))
        for _ in range(count):
            yield {"x": x, "y": y, "z": z}
            z = 1 - z
            x = 2 * x + y * y + z
            y = 2 * y - y * y + 2 * z

    def test_combinations_agree_with_the_run(self):
        results = self.answers(*commands(SQUARES, "solvable 2"))[-1]["results"]
        self.assertEqual(results[0]["query"], "E[x + y]")
        self.assertEqual(len(results), 3)
        for n, state in enumerate(self.states(6)):
            for answer in results:
                self.assertEqual(value_at(answer, n), evaluate(answer["query"][2:-1], **state))

    def test_the_written_loop_computes_the_means(self):
        lines = SQUARES, "solvable 2 to means.prob", "load means.prob", "mean s1", "mean s2"
        answers = self.answers(*commands(*lines))
        results = next(a["results"] for a in answers if "results" in a)
        for written, original in zip(answers[-2:], results):
            self.assertEqual(written["formula"], original["formula"])

    def test_a_mean_finds_its_combination(self):
        # The increments are squares of an invariant, x*z + y^2.
        loop = "while true:\n  x, y := x - 2*(x*z + y^2)*y - (x*z + y^2)^2*z, y + (x*z + y^2)*z"
        answer = self.answers(*commands(loop, "mean y"))[-1]
        self.assertEqual(value_at(answer, 10, x0=2, y0=3, z=5), 3 + 10 * 5 * (2 * 5 + 9))

    def test_a_random_total(self):
        total = "healthy + ill + immune"
        lines = "load epidemic", f"mean {total}", f"var {total}"
        mean, variance = self.answers(*commands(*lines))[-2:]
        self.assertEqual((value_at(mean, 7), value_at(variance, 7)), (1014, 14))

    def test_a_refusal_names_a_combination(self):
        done = self.momenta("--json", *commands(SQUARES, "mean x"))
        self.assertIn("mean x + y", json.loads(done.stdout.splitlines()[-1])["hint"])

    def test_none_is_invented(self):
        self.assertEqual(self.answers(*commands("load logistic", "solvable 3"))[-1]["results"], [])
