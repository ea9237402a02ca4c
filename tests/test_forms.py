"""Printed formulas have the form that a textbook gives them, and read back to their value."""

import random
from fractions import Fraction

from formulas import agree, evaluate, value_at
from harness import ShellTest, commands

WALK = ("x := 0", "update x := x + 1 [p] x - 1")
CONSTANTS = (
    "x := N + k + a + b + p",
    "assume integer(N)",
    "assume integer(k)",
    "assume 0 < p < 1",
)
# Each is typed in another form than the one that is to be printed.
FORMS = {
    "n^3/36 + n^2/24 - 5*n/72": "n*(n - 1)*(2*n + 5)/72",
    "2/3*n": "2*n/3",
    "b^2/((1 - a)*(a + 1))": "b^2/(1 - a^2)",
    "N/2 - 1/2*N*((N - 2)/N)^n": "N/2*(1 - (1 - 2/N)^n)",
    "n*p^2 - n*p": "-n*p*(1 - p)",
    "(p - 1)^2*(1/2)^n - p*(p - 1)": "(1 - p)*(p + (1 - p)*(1/2)^n)",
    "a*p - b*p + b": "a*p + b*(1 - p)",
    "p*(p^2 - 3*p + 3)": "1 - (1 - p)^3",
    "p*p^N": "p^(N + 1)",
    "(-1)^N/2^N": "(-1/2)^N",
    "p^(N - k)*(p^k - (1 - p)^k)/(p^N - (1 - p)^N)": "(1 - ((1 - p)/p)^k)/(1 - ((1 - p)/p)^N)",
    "gamma(N + 1)/(gamma(k + 1)*gamma(N - k + 1))": "binomial(N, k)",
    "(N + 1)*gamma(N + 1)": "factorial(N + 1)",
    "gamma(a + k)/gamma(a)": "rising(a, k)",
    "harmonic(N) + 1/(N + 1)": "harmonic(N + 1)",
    "(a + b + abs(a - b))/2": "max(a, b)",
    "-floor(-N/2)": "ceil(N/2)",
    "zeta(2) - 1": "pi^2/6 - 1",
    "(exp(1) - 1)/exp(1)": "1 - exp(-1)",
    "(n + 1)^10000": "(n + 1)^10000",
}


def printed(answer):
    return answer.get("formula") or answer["value"]


def random_formula(generator, depth):
    if not depth:
        return generator.choice(["n", "p", "a", "N", "2", "3", "1/2", "(1 - p)", "p^n", "2^N"])
    left, right = (random_formula(generator, generator.randrange(depth)) for _ in range(2))
    return generator.choice(
        [f"({left} + {right})", f"({left} - {right})", f"{left}*{right}", f"{left}*(1 - p)^k"]
        + [f"{left}/({generator.choice(['1 + a^2', 'N', '1 - p', 'n + 1', 'exp(a)', '1 + 2^N'])})"]
    )


class Forms(ShellTest):
    def ask(self, setup, *queries):
        return self.answers(*commands(*setup, *queries))[-len(queries):]

    def test_equal_forms_are_printed_alike(self):
        for answer, wanted in zip(self.ask(CONSTANTS, *FORMS), FORMS.values()):
            self.assertEqual(printed(answer), wanted)

    def test_they_read_back(self):
        claims = [f"check {typed} == {shown}" for typed, shown in FORMS.items() if typed != shown]
        self.assertTrue(all(answer["holds"] for answer in self.ask(CONSTANTS, *claims)))

    def test_random_formulas_keep_their_value(self):
        generator = random.Random(1)
        typed = [random_formula(generator, 4) + " + 0*n" for _ in range(120)]
        point = {"p": Fraction(2, 7), "a": Fraction(-5, 3), "N": 4, "k": 3}
        for text, answer in zip(typed, self.ask(CONSTANTS, *typed)):
            value = value_at(answer, 5, **point)
            self.assertTrue(agree(value, evaluate(text, n=5, **point)), (text, answer))

    def test_a_probability_faces_one_way(self):
        variance, skewness = self.ask(WALK, "var x", "skew x")
        self.assertEqual(printed(variance), "4*n*p*(1 - p)")
        self.assertEqual(printed(skewness), "(1 - 2*p)/sqrt(n*p*(1 - p))")

    def test_a_correlation_is_under_one_root(self):
        (answer,) = self.ask(("x, y := 0, 0", WALK[1], "update y += x", "set p = 1/2"), "corr x, y")
        self.assertEqual(printed(answer), "sqrt(3*(n + 1)/(2*(2*n + 1)))")

    def test_conditions_become_an_interval(self):
        descent = "update w := w - eta*(w*normal(0, 1)^2 - normal(0, 1))"
        (answer,) = self.ask(("w := 1", descent), "limit var w")
        self.assertEqual(answer["where"], ["0 < eta < 2/3"])

    def test_a_rotation_is_a_wave(self):
        turn = "update x, y := cos(th)*x - sin(th)*y, sin(th)*x + cos(th)*y"
        answers = self.ask(("x, y := 1, 0", turn), "mean x", "mean y", "mean 2*x*y")
        self.assertEqual(list(map(printed, answers)), ["cos(n*th)", "sin(n*th)", "sin(2*n*th)"])
        self.assertEqual([answer["where"] for answer in answers], [[], [], []])

    def test_pi_reads_back_beside_a_variable_of_that_name(self):
        setup = ("pi := 0", "update pi += 1", "update x := cos(atan(1))*atan(1)")
        (answer,) = self.ask(setup, "4*atan(1)")
        self.assertTrue(self.ask(setup, f"check {printed(answer)} == acos(-1)")[0]["holds"])

    def test_latex_has_the_notation_of_books(self):
        wanted = {
            "binomial(N, k)": r"\binom{N}{k}",
            "factorial(N + 1)": "(N + 1)!",
            "harmonic(N, 2)": "H_{N}^{(2)}",
            "floor(N/2)": r"\lfloor \frac{N}{2}",
        }
        done = self.momenta("--latex", *commands(*CONSTANTS, *wanted))
        for text in wanted.values():
            self.assertEqual(done.stdout.count(text), 2, done.stdout)

    def test_multiples_of_an_angle_agree_with_the_terms(self):
        formula, value = self.ask(("load vehicle",), "moment x 3", "moment x 3 at 1")
        # After one step x is cos(h), and cos(h)^3 = (3*cos(h) + cos(3*h))/4.
        expected = evaluate("(3*cos(1/4)*exp(-1/40) + cos(3/4)*exp(-9/40))/4")
        self.assertTrue(agree(value_at(formula, 1), expected))
        self.assertTrue(agree(evaluate(value["value"]), expected))


class Assumptions(ShellTest):
    def test_no_condition_contradicts_them(self):
        walk = ("x := 0", "update x := x + 1 [p] x - 1 [q] x")
        lines = (*walk, "assume p + q == 1", "assume p < 1/2", "limit E[x]")
        self.assertEqual(self.answers(*commands(*lines))[-1]["value"], "-inf")
        lines = ("z := uniform(0, 1)", "v := a + b", "assume a > b", "assume b > 2", "prob z < a")
        self.assertEqual(printed(self.answers(*commands(*lines))[-1]), "1")

    def test_tiny_roots_are_told_apart(self):
        loop = ("x, y := 1, 1", "update x, y := y*exp(-40), x*exp(-40)/3")
        self.assertEqual(self.answers(*commands(*loop, "E[x]*exp(160) at 4"))[-1]["value"], "1/9")

    def test_a_tower_of_squares_is_refused(self):
        done = self.momenta(*commands("a := p" + "\na := a*a" * 70, "mean a"))
        self.assertIn("limit", done.stderr)
