"""Limits, stopping, leading terms and sensitivities, against results known from textbooks."""

from fractions import Fraction

from formulas import agree, evaluate
from harness import ShellTest, commands

POINT = {"n": 7, "p": Fraction(3, 10), "r": Fraction(2, 5), "v": 3, "c": 2}


def loop(init, *body, guard="true"):
    return "\n    ".join([f"{init}\nwhile {guard}:", *body])


TRIALS = loop("done := 0; t := 0", "done := bernoulli(p)", "t += 1", guard="done == 0")
RUIN = loop("x := 2; t := 0", "x += 1 [p] -1", "t += 1", guard="0 < x < 5")
COUPONS = loop("k := 0; t := 0", "k += bernoulli(1 - k/4)", "t += 1", guard="k < 4")
TWO_HEADS = loop("run := 0; t := 0", "run := run + 1 [1/2] 0", "t += 1", guard="run < 2")
AUTOREGRESSION = loop("x := 0", "x := r*x + c + normal(0, v)")
WALK = loop("x := 0; area := 0", "x += 1 [1/2] -1", "area += x")
BINOMIAL = loop("x := 0", "x += bernoulli(p)")
WEATHER = loop("wet := 0", "if wet: wet := bernoulli(1/2)", "else: wet := bernoulli(1/5)")
FIBONACCI = loop("a := 0; b := 1", "a, b := b, a + b")
FORK = loop("s := 0; t := 0", "if s == 0: s := 0 {1/2} 1 {1/4} 2", "t += 1", guard="s != 1")
DOUBLING = loop("won := 0; stake := 1", "won := bernoulli(1/2)", "stake *= 2", guard="!won")


class OpenStart(ShellTest):
    def test_a_condition_has_a_value_once_the_start_is_overwritten(self):
        text = loop("x := 0", "f := bernoulli(3/4)", "x += f")
        chance, given = self.answers(*commands(text, "prob f == 1", "E[x | f == 1] at 5"))
        self.assertEqual((chance["formula"], chance["initial"]), ("3/4", ["undefined"]))
        self.assertEqual(evaluate(given["value"]), 4 * Fraction(3, 4) + 1)


class Powers(ShellTest):
    def test_a_factor_joins_the_power_of_its_base(self):
        answer = self.answers(*commands("load branching", "moment size 2"))[-1]
        self.assertEqual(answer["formula"], "(m^(2*n + 1) - m^n)/(m - 1)")

    def test_a_varying_exponent_takes_a_negative_base_only_if_it_is_whole(self):
        self.assertEqual(self.answers(*commands("(n + 1)^n at 3"))[0]["value"], "64")
        self.assertEqual(self.answers(*commands("(n - 3)^n at 1"))[0]["value"], "-2")
        self.assertFalse(self.answers(*commands("(n - 3)^(n/2) at 1"), status=1)[0]["ok"])


class Textbook(ShellTest):
    def assert_values(self, text, expected):
        answers = self.answers(*commands(text, *expected))
        self.assertEqual(len(answers), len(expected))
        for (query, wanted), answer in zip(expected.items(), answers):
            with self.subTest(query):
                found = answer.get("value") or answer["formula"]
                if "inf" in found + wanted:
                    self.assertEqual(found, wanted)
                    continue
                self.assertTrue(all(evaluate(c, **POINT) for c in answer["where"]), answer)
                self.assertTrue(agree(evaluate(found, **POINT), evaluate(wanted, **POINT)), answer)

    def test_waiting_for_a_success(self):
        expected = {
            "after mean t": "1/p",
            "after var t": "(1 - p)/p^2",
            "after skew t": "(2 - p)/sqrt(1 - p)",
            "after kurt t": "9 + p^2/(1 - p)",
            "limit prob done == 1": "1",
            "diff prob done == 1, p": "n*(1 - p)^(n - 1)",
        }
        self.assert_values(TRIALS, expected)

    def test_a_limit_says_what_it_needs(self):
        (condition,) = self.answers(*commands(TRIALS, "after mean t"))[-1]["where"]
        self.assertEqual([evaluate(condition, p=p) for p in (0, "1/2", 1)], [False, True, True])
        where = self.answers(*commands(AUTOREGRESSION, "limit var x"))[-1]["where"]
        holds = [all(evaluate(c, r=r, v=1) for c in where) for r in (-2, -1, "-1/2", "1/2", 1, 2)]
        self.assertEqual(holds, [False, False, True, True, False, False])

    def test_a_limit_holds_for_some_values_of_the_constants(self):
        # The roots of z^2 - r*z - 1 have the product -1, so they never both decay.
        steps = loop("x := 1; y := 0", "x, y := r*x + y + 1, x"), "limit mean x"
        answer = self.answers(*commands(*steps))[-1]
        self.assertEqual(answer["value"], "inf")
        self.assertTrue(all(evaluate(c, r=1) for c in answer["where"]), answer)
        narrow = loop("x := 1", "x := (1000*r - 123456)*x + 1"), "assume r > 100", "limit mean x"
        self.assertNotIn("inf", self.answers(*commands(*narrow))[-1]["value"])

    def test_having_no_limit_can_depend_on_the_constants(self):
        steps = loop("x := 1; y := 0", "x, y := x - r*y, r*x + y"), "limit mean x"
        error = self.answers(*commands(*steps), status=1)[-1]["error"]
        self.assertRegex(error, "^where .*r != 0.*, there is no limit")

    def test_implied_conditions_are_left_out(self):
        steps = loop("x := 1; y := 1", "x, y := c*x, y/c"), "limit mean x + y"
        self.assertEqual(self.answers(*commands(*steps))[-1]["where"], ["c > 1"])

    def test_gamblers_ruin(self):
        expected = {
            "after prob x == 5 with p = 1/2": "2/5",
            "after mean t with p = 1/2": "2*3",
            "after prob x == 5 with p = 1/3": "(2^2 - 1)/(2^5 - 1)",
            "after mean t with p = 1/3": "3*(2 - 5*(2^2 - 1)/(2^5 - 1))",
        }
        self.assert_values(RUIN, expected)

    def test_coupons_and_patterns(self):
        variance = "16*(1 + 1/4 + 1/9 + 1/16) - 25/3"
        self.assert_values(COUPONS, {"after mean t": "25/3", "after var t": variance})
        self.assert_values(TWO_HEADS, {"after mean t": "6", "after var t": "22"})

    def test_after_is_conditional_on_stopping(self):
        self.assert_values(FORK, {"after mean t": "2", "limit mean t": "inf", "after mean s": "1"})
        self.assert_values(DOUBLING, {"after mean stake": "inf"})

    def test_no_correlation_without_a_variance(self):
        steps = DOUBLING, "after corr stake, stake^2"
        error = self.answers(*commands(*steps), status=1)[-1]["error"]
        self.assertRegex(error, "does not exist: the variance .* is infinite")

    def test_stationary_laws(self):
        expected = {
            "limit mean x": "c/(1 - r)",
            "limit var x": "v/(1 - r^2)",
            "limit kurt x with r = 1/2": "3",
            "limit mean x with r = 2, c = -1": "-inf",
            "diff mean x, c": "(1 - r^n)/(1 - r)",
            "diff mean x, r": "c*(1 - r^n)/(1 - r)^2 - c*n*r^(n - 1)/(1 - r)",
        }
        self.assert_values(AUTOREGRESSION, expected)
        self.assert_values(WEATHER, {"limit mean wet": "2/7", "limit var wet": "10/49"})

    def test_random_walk_and_its_area(self):
        expected = {
            "asymptotic moment x 6": "15*n^3",
            "asymptotic var area": "n^3/3",
            "asymptotic stddev x": "sqrt(n)",
            "limit corr x, area": "sqrt(3)/2",
            "limit kurt area": "3",
            "limit var x": "inf",
        }
        self.assert_values(WALK, expected)

    def test_binomial(self):
        expected = {
            "diff var x, p": "n*(1 - 2*p)",
            "diff stddev x, p": "n*(1 - 2*p)/(2*sqrt(n*p*(1 - p)))",
            "limit Var[x]/E[x]": "1 - p",
            "limit skew x": "0",
            "mean exp(x)": "(1 - p + p*exp(1))^n",
        }
        self.assert_values(BINOMIAL, expected)

    def test_no_derivative_at_a_corner(self):
        threshold = loop("x := 0", "x += uniform(0, 1) < c")
        cases = [
            ("x := abs(c)", "diff mean x, c with c = 0"),
            ("x := sqrt(c)", "diff mean x, c with c = 0"),
            (threshold, "diff mean x, c with c = 1"),
            (loop("x := 0", "x += 1 @ p; 0 @ q"), "diff mean x, q"),
        ]
        for steps in cases:
            with self.subTest(steps):
                self.assertFalse(self.answers(*commands(*steps), status=1)[-1]["ok"])
        where = self.answers(*commands(threshold, "diff mean x, c"))[-1]["where"]
        self.assertEqual(where, ["0 < c < 1"])
        self.assert_values("x := c*exp(c)", {"diff mean x, c with c = 2*c": "(1 + 2*c)*exp(2*c)"})

    def test_golden_ratio(self):
        expected = {
            "limit E[b]/E[a]": "(1 + sqrt(5))/2",
            "asymptotic mean a": "((1 + sqrt(5))/2)^n/sqrt(5)",
            "mean a at 100": "354224848179261915075",
        }
        self.assert_values(FIBONACCI, expected)

    def test_oscillation_has_no_limit(self):
        for update in "x, y := -x, y", "x, y := 3/5*x - 4/5*y, 4/5*x + 3/5*y", "x, y := -2*x, y":
            steps = loop("x := 1; y := 0", update), "limit mean x"
            self.assertIn("no limit", self.answers(*commands(*steps), status=1)[-1]["error"])

    def test_thresholds_on_symbolic_draws(self):
        both = loop("x := 0", "if uniform(r, v) < 1: x += 1", "if uniform(r, v) > 1: x += 3")
        self.assert_values(both, {"mean x": "n*((1 - r) + 3*(v - 1))/(v - r)"})
        sign = loop("x := 0", "if normal(0, v) >= 0: x += 1")
        self.assertEqual(self.answers(*commands(sign, "mean x"))[-1]["where"], ["v > 0"])
        self.assert_values("x := truncated(normal(0, 1), 0, inf)", {"mean x": "sqrt(2/pi)"})

    def test_parameters_that_depend_on_the_state(self):
        def notes(*body):
            return self.answers(*commands(loop("x := 1; y := 0", *body), "mean y"))[-1].get("notes")

        self.assertIn("line 4", notes("x += 1", "y += 1 [x/10^6] 0")[0])
        self.assertIn("line 4", notes("x := normal(0, 1)", "y += normal(0, x)")[0])
        self.assertIsNone(notes("x := poisson(2*x)", "y += binomial(x, p)"))
        self.assertIsNone(notes("x := discreteuniform(0, 4)", "y += bernoulli(x*(4 - x)/4)"))
        self.assertIsNone(notes("x := binomial(30, x*(1 - x/2))/30", "y += 1"))
        halves = loop("x := 1", "x := 1/2 [1/2] 1", "y := binomial(x, 1/2)")
        self.assertIn("integer", self.answers(*commands(halves), status=1)[-1]["error"])

    def test_a_comparison_of_constants_inside_another(self):
        nested = loop("x := 0", "x += exp(c > 0) + ((c > 0) < 1/2) + (uniform(0, 2) < (c > 0))")
        self.assert_values(f"assume c > 1\n{nested}", {"mean x": "(exp(1) + 1/2)*n"})
        answer = self.answers(*commands(nested, "mean x"))[-1]
        self.assertEqual(answer["where"], ["c > 0"])
        self.assertTrue(agree(evaluate(answer["formula"], n=2), evaluate("2*exp(1) + 1")))

    def test_a_random_sign_hides_no_infinite_mean(self):
        pareto = "dist pareto(a) moment k = a/(a - k)"
        for heavy in "exp(exponential(1))", "pareto(1)", "exp(normal(0, 1)^2)":
            for body in (
                [f"x += {heavy}*normal(0, 1)"],
                [f"h := {heavy}", "x += h [1/2] -h"],
                [f"h := {heavy}", "x += h*uniform(-1, 1)"],
                [f"h := {heavy}", "f := bernoulli(1/2)", "if f: x += h", "else: x -= h"],
            ):
                with self.subTest(body):
                    steps = pareto, loop("x := 0", *body), "mean x"
                    error = self.answers(*commands(*steps), status=1)[-1]["error"]
                    self.assertIn("does not exist", error)
        light = loop("x := 0", "x += exp(exponential(r))*normal(0, 1)")
        self.assertEqual(self.answers(*commands(light, "mean x"))[-1]["where"], ["r > 1"])

    def test_truncation_at_symbolic_bounds(self):
        self.assert_values("x := truncated(uniform(0, 1), p, r)", {"mean x": "(p + r)/2"})

    def test_a_density_must_integrate_to_one(self):
        steps = "dist flat moment k = 1/(k + 1) support 0..1 density x = 2", "x := flat()"
        error = self.answers(*commands(*steps, "prob x < 3/4"), status=1)[-1]["error"]
        self.assertIn("not a distribution", error)

    def test_an_equation_that_makes_a_divisor_zero(self):
        shares = loop("x := 0; y := 0", "x += 1 @ p; 0 @ q", "y := (p + q)*y + 1")
        for text in f"assume r == 1\n{loop('y := 0', 'y := r*y + 1')}", shares:
            for query in "mean y", "mean y at 10^30":
                error = self.answers(*commands(text, query), status=1)[-1]["error"]
                self.assertIn("divides by zero", error)
            self.assertTrue(self.answers(*commands(text, "check n == E[y]"))[-1]["holds"])
        self.assertEqual(self.answers(*commands(shares, "mean x"))[-1]["where"], ["p + q == 1"])

    def test_no_formula_is_for_no_case(self):
        apart = loop("x := 0", "u := uniform(0, 1)", "if u < c: x += 1", "if u < c + 2: x += 1")
        answer = self.answers(*commands(apart, "mean x"))[-1]
        self.assertEqual(answer["where"], ["0 < c <= 1"])
        self.assertEqual(evaluate(answer["formula"], n=4, c="1/2"), 6)
        error = self.answers(*commands("x := normal(0, inf)", "mean x"), status=1)[-1]["error"]
        self.assertIn("inf", error)
