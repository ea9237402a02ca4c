"""`simulate` on whole programs, and at the edges of floating point."""

import math

from harness import HARD, ShellTest, commands

H6 = 49 / 20
# A program, and queries with their true values.
PROGRAMS = {
    "r := 0\nfor i in 1..n:\n  r += flip(1/i)": {
        "E[r] at 6": H6,
        "E[r](n + 1) - E[r] at 3": 1 / 4,
        "E[r/n] at 6": H6 / 6,
        "E[r] with n = 2": 3 / 2,
        "E[r] - harmonic(n) at 30": 0,
    },
    "t := 0\nwhile true:\n  t += 1\n  if die(6) == 6:\n    break\nu := 2*t": {
        "after mean t": 6,
        "mean u": 12,
        "E[t] at 2": 11 / 6,
        "after(E[t]) - E[t] at 1": 5,
        "after prob t > 1": 5 / 6,
    },
    "s := 0\nwhile true:\n  while flip(3/4):\n    s++": {"E[s] at 4": 12, "Var[s] at 1": 12},
    "s := 0\nfor i in range(10, 0, -3):\n  if i == 7:\n    continue\n  repeat die(3):\n"
    "    s += i": {"E[s]": 30},
    "a := die(6)\nb := die(6)\nobserve a + b > 9": {"P[a == 6]": 1 / 2, "E[b]": 16 / 3},
    "p := uniform(0, 1)\nrepeat 3:\n  observe flip(p)": {"E[p]": 4 / 5},
    "x := 0\nwhile true:\n  x += flip()\n  observe x < 2": {"E[x] at 3": 3 / 4, "E[x] at 0": 0},
    "d := die(4) - 1\nq := 6/d if d > 0 else 0\nw := d != 0 and 6/d > 2\nv := d == 0 or 6/d > 2": {
        "E[q]": 11 / 4,
        "E[w]": 1 / 2,
        "E[v]": 3 / 4,
    },
    "d := die(6)\nm := -d % 4\nk := -d // 4\ne := max(d, 2, 3) + min(d, 2)\nf := floor(0.3/0.1)": {
        "E[m]": 11 / 6,
        "E[k]": -4 / 3,
        "E[e]": 35 / 6,
        "E[f + ceil(d/2) + int(-1/2) + mod(5.5, 2)]": 6.5,
        "E[(d - E[d])^2]": 35 / 12,
        "P[d > E[d] + Std[d]]": 1 / 6,
    },
    "h := hypergeometric(52, 13, 5)\nr := rayleigh(2)\nz := truncnormal(0, 1, 0, inf)": {
        "E[h]": 5 / 4,
        "Var[h]": 235 / 272,
        "E[r^2]": 8,
        "E[z]": math.sqrt(2 / math.pi),
    },
    "dist ramp(m) mass k = 2*k/(m*(m + 1)) values 1..m\n"
    "dist arc density x = 1/(2*sqrt(x)) support 0..1\n"
    "dist tailed(a) density x = a/x^(a + 1) support 1..inf\n"
    "x := ramp(die(2) + 2)\ny := arc()\nz := tailed(5)": {
        "E[x]": 8 / 3,
        "E[y]": 1 / 3,
        "E[z]": 5 / 4,
    },
    "b := (binomial(10^12, 3/10^12))\nc := (binomial(2*10^9, 1/2) - 10^9)/sqrt(10^9/2)\n"
    "p := (poisson(10^12) - 10^12)/10^6\nu := discreteuniform(1, 10^15)/10^15": {
        "P[b == 0]": math.exp(-3),
        "E[c]": 0,
        "Kurt[c]": 3,
        "E[p^2]": 1,
        "E[u]": 1 / 2,
    },
    "g := gamma(1/1000, 1)\nb := beta(1/1000, 3/1000)\nu := unit()*2^40 % 1": {
        "P[g > 0]": 1,
        "E[b]": 1 / 4,
        "E[u]": 1 / 2,
    },
}


class Programs(ShellTest):
    def ask(self, program, *lines, status=0):
        return self.answers(self.write("p.prob", program), *commands(*lines), status=status)

    def test_estimates_are_near_the_truth(self):
        for program, expected in PROGRAMS.items():
            with self.subTest(program):
                answers = self.ask(program, *(f"simulate {q} runs 20000" for q in expected))
                for answer, value in zip(answers, expected.values(), strict=True):
                    found = answer["simulation"]
                    error = found["standard_error"]
                    self.assertLessEqual(abs(found["estimate"] - value), 4.5 * error + 1e-9, answer)
                    self.assertLess(error, 0.05 * max(abs(value), 1), answer)

    def test_a_histogram_of_the_end(self):
        [answer] = self.ask("t := 0\nwhile t < 1:\n  t += uniform(0, 1)", "after plot t")
        self.assertTrue(answer["approximate"])

    def test_rejected_runs_are_counted(self):
        [answer] = self.ask("a := die(4)\nobserve a > 1", "simulate mean a runs 10000")
        self.assertAlmostEqual(answer["simulation"]["rejected"], 2500, delta=200)

    def test_runs_that_do_not_end_are_counted_and_left_out(self):
        program = "c := flip(1/10)\nwhile c == 1:\n  c := 1"
        [answer] = self.ask(program, "simulate after mean c runs 2000")
        self.assertAlmostEqual(answer["simulation"]["unfinished"], 200, delta=60)
        self.assertEqual(answer["simulation"]["estimate"], 0)

    def test_long_runs_are_fewer_unless_they_are_asked_for(self):
        [answer] = self.ask("x := 0\nrepeat 30000:\n  x += 1", "simulate mean x")
        found = answer["simulation"]
        self.assertEqual((found["runs"], found["estimate"]), (100, 30000))

    def test_the_estimate_outlives_an_exact_value_that_runs_out_of_memory(self):
        given = "with a = 0, b = 1, c = 1/2, d = 0, e = 1, f = 1/3, p = 1/2, y0 = 1"
        lines = HARD, f"simulate E[x^300]/2 {given} at 0 runs 10", f"mean x {given} at 1"
        estimate, after = self.answers("--memory", "64M", *commands(*lines))
        self.assertEqual(estimate["simulation"]["estimate"], 1 / 2)
        self.assertIn("not found quickly", estimate["no_value"])
        self.assertEqual(after["value"], "1")

    def test_refusals(self):
        for program, query, message in (
            ("u := uniform(0, 1)\nobserve u < 10^-9", "mean u runs 1000", "rejected 1000 of 1000"),
            ("x := 0\nwhile true:\n  x += 1", "after mean x runs 10", "still in a loop"),
            ("x := 0\nfor i in 1..n:\n  x += 1", "mean x", "the size n"),
            ("x := 0\nrepeat uniform(1, 2):\n  x += 1", "mean x", "whole number"),
            ("g := gamma(1/1000, 1)", "E[log(g)]", "10^-308"),
            ("x := (2^60 + die(2)) % 2", "mean x", "2^53"),
        ):
            with self.subTest(program):
                error = self.ask(program, f"simulate {query}", status=1)[-1]["error"]
                self.assertIn(message, error)
