"""Starts, values of constants, and means that do not exist."""

from fractions import Fraction as F

from formulas import evaluate
from harness import ShellTest, commands

RELAY = "# c0 and e0\nwhile true:\n e := d\n d := c\n c := b\n b := a\n a := bernoulli(1/2)"
STAKES = """x := 1; y := 1; z := 1; c := 0
while c == 0:
    c := bernoulli(3/5)
    x := x*(7 [1/2] -6)
    y := y*(9 [1/2] -3)
    z := 2*z"""


class Edges(ShellTest):
    def last(self, *lines, status=0):
        return self.answers(*commands(*lines), status=status)[-1]

    def test_a_start_may_take_long_to_be_overwritten(self):
        answer = self.last(RELAY, "prob e == 1")
        self.assertEqual((answer["formula"], answer["from"]), ("1/2", 5))
        self.assertEqual(self.last(RELAY, "quantile c 0.9 at 3")["value"], "1")

    def test_a_formula_for_small_sizes_says_nothing_of_large_ones(self):
        program = "x := 0\nfor j in n..5:\n    x += 1"
        self.assertEqual(self.last(program, "mean x at 10")["value"], "0")
        self.assertIn("large n", self.last(program, "limit mean x", status=1)["error"])
        self.assertIn("undecided", self.last(program, "check E[x] >= 0", status=1)["error"])

    def test_the_mean_of_a_single_draw_keeps_its_conditions(self):
        answer = self.last("y := exponential(l)", "mean exp(y)")
        self.assertEqual(answer["where"], ["l > 1"])
        lines = "y := exponential(l)", "mean exp(y)", "assume l < 1", "mean exp(y)"
        self.assertIn("infinite", self.last(*lines, status=1)["error"])

    def test_values_that_name_each_other_are_put_in_at_once(self):
        answer = self.last("x := a - 2*b", "mean x with a = b, b = a")
        self.assertEqual(evaluate(answer["value"], a=1, b=10), 8)
        self.assertEqual(self.last("x := a - 2*b", "mean x with a = b, b = 3")["value"], "-3")

    def test_a_mean_at_the_end_must_converge_absolutely(self):
        # E|x| grows by 13/2 in an iteration, and 2/5 of the runs go on.
        for query in "mean x", "mean y", "skew z", "E[z^2] - E[z^3]":
            with self.subTest(query=query):
                error = self.last(STAKES, f"after {query}", status=1)["error"]
                self.assertRegex(error, "exist|undefined")
        found = self.answers(*commands(STAKES, "after mean z", "after var z", "after -2*E[z^2]"))
        self.assertEqual([answer["value"] for answer in found], ["6", "inf", "-inf"])

    def test_a_mean_is_finite_until_the_heavy_draw_arrives(self):
        text = "x := 1; y := 0\nwhile true:\n y := x\n x := exp(exponential(1))"
        self.assertEqual(self.last(text, "mean y at 1")["value"], "1")
        self.assertRegex(self.last(text, "mean y at 2", status=1)["error"], "exist|infinite")

    def test_a_moment_of_an_unsolvable_loop_at_one_time(self):
        # E[(m + g)^2] = m^2 + 1 for a standard normal g.
        answer = self.last("x := 1/2\nwhile true: x := x^2 + normal(0, 1)", "mean x at 2")
        self.assertEqual(evaluate(answer["value"]), F(1, 16) + 1)

    def test_a_divisor_that_cancels_is_still_not_zero(self):
        self.assertEqual(self.last("x := a/a", "mean x")["where"], ["a != 0"])

    def test_constants_are_dropped_with_their_loop(self):
        many = "x := " + " + ".join(f"c{k}" for k in range(300))
        steps = many, "mean x", "reset", "load stuttering_a", "moment s 4 at 1"
        after_many = self.answers("--memory", "200M", *commands(*steps))[-1]
        self.assertEqual(after_many, self.last(*steps[-2:]))
