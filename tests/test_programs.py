"""Counted, nested and sequential loops, jumps and evidence, against results from textbooks."""

from fractions import Fraction as F
from math import comb

from formulas import evaluate, value_at
from harness import ShellTest, commands

P = F(3, 10)
RETRIES = """t := 0
for k in 1..n:
    ok := 0
    while not ok:
        t += 1
        ok := flip(p)"""
PHASES = """x := 0; y := 0
for i in 1..n:
    x += flip(p)
for j in 1..x:
    y += die(6)"""


class Formulas(ShellTest):
    def expect(self, text, wanted):
        """`wanted` maps each query to its value as a function of n."""
        answers = self.answers(*commands(text, *wanted))
        self.assertEqual(len(answers), len(wanted))
        for (query, function), answer in zip(wanted.items(), answers):
            with self.subTest(text=text, query=query):
                found = [value_at(answer, n, p=P) for n in range(7)]
                self.assertEqual(found, [function(n) for n in range(7)])

    def test_nested_counts(self):
        for inner in "1..i - 1", "i + 1..n", "range(i - 1, 0, -1)":
            self.expect(f"s := 0\nfor i in 1..n:\n for j in {inner}:\n  s += flip(p)",
                        {"var s": lambda n: comb(n, 2) * P * (1 - P)})

    def test_a_loop_that_small_sizes_skip(self):
        self.expect("s := 0\nfor i in 3..n: s += i", {"mean s": lambda n: sum(range(3, n + 1))})

    def test_a_step_leaves_odd_and_even_sizes_one_formula(self):
        text = "s := 0\nfor i in range(0, n, 2): s += i"
        answer = self.answers(*commands(text, "mean s"))[0]
        self.assertEqual(answer["where"], [])
        found = self.answers(*commands(*(f"{answer['formula']} at {n}" for n in range(7))))
        self.assertEqual([int(a["value"]) for a in found], [sum(range(0, n, 2)) for n in range(7)])

    def test_retries_are_negative_binomial(self):
        self.expect(RETRIES, {"mean t": lambda n: n / P, "var t": lambda n: n * (1 - P) / P**2})

    def test_a_random_sum_obeys_walds_identities(self):
        self.expect(PHASES, {"var y": lambda n: n * P * (F(35, 12) + (1 - P) * F(49, 4))})

    def test_break_truncates_a_geometric(self):
        self.expect("k := 0\nfor i in 1..n:\n k++\n if flip(p): break",
                    {"mean k": lambda n: (1 - (1 - P) ** n) / P})

    def test_a_counting_while(self):
        self.expect("i := 0; x := 0\nwhile i < n:\n i += 1\n x := x/2 + flip(p)",
                    {"after mean x": lambda n: 2 * P * (1 - F(1, 2**n))})

    def test_the_rule_of_succession(self):
        self.expect("load succession", {"mean p": lambda n: F(n + 1, n + 2)})

    def test_an_even_number_of_successes(self):
        self.expect("x := 0\nwhile true: x += flip(p)", {
            "prob x % 2 == 0": lambda n: (1 + (1 - 2 * P) ** n) / 2,
            "E[(x - E[x])^2]": lambda n: n * P * (1 - P),
        })

    def test_no_word_is_reserved(self):
        text = "for := 1; min := 2; break := 4; repeat := 0; observe := 3\n"
        self.expect(text + "while true: repeat := repeat + for*min + (observe [1/2] break)",
                    {"mean repeat": lambda n: F(11, 2) * n})


class Values(ShellTest):
    def value(self, *lines):
        return evaluate(self.answers(*commands(*lines))[-1]["value"], p=P)

    def test_classics(self):
        cases = [
            (("load craps", "prob win"), F(244, 495)),
            (("x := 0\nrepeat 1000000: x += die(6)", "var x"), F(35, 12) * 10**6),
            (("q := uniform(0, 1)\nobserve binomial(10, q) == 3", "mean q"), F(4, 12)),
            (("t := 0\nwhile flip(1/2): t++\nobserve t % 2 == 1", "after mean t"), F(5, 3)),
            (("k := geometric(p); x := 1\nrepeat k: x *= random()", "mean x"), P / (1 + P)),
            (("x := 0\nwhile x < 2: x += flip()", "finally y := x^3", "mean y"), 8),
            (("x := 0\nwhile true: x += 1 [1/2] -1", "P[x > n/2] at 4"), F(1, 16)),
        ]
        for lines, wanted in cases:
            with self.subTest(lines=lines):
                self.assertEqual(self.value(*lines), wanted)

    def test_what_stands_twice_in_a_form_is_drawn_once(self):
        for text, chance in [("x := 1 < die(6) < 4", F(1, 3)), ("x := die(6) in (1, 2)", F(1, 3)),
                             ("a = b = die(6); x := a == b", 1)]:
            self.assertEqual(self.value(text, "mean x"), chance)

    def test_arithmetic_is_pythons(self):
        texts = "-7 // 2", "-7 % 3", "7 % -3", "2*7 % 4 * 3", "int(-7/2)", "min(3, 1, 2)", "2**-2"
        answers = self.answers(*commands(*(
            line for text in texts for line in (f"x := {text}", "mean x")
        )))
        self.assertEqual([evaluate(a["value"]) for a in answers], [eval(t) for t in texts])

    def test_only_the_chosen_side_is_evaluated(self):
        self.assertEqual(self.value("k := die(3) - 1; x := 1/k if k > 0 else 0", "mean x"), F(1, 2))


class Workbench(ShellTest):
    def test_a_saved_program_is_the_same(self):
        self.answers(*commands(RETRIES + "\nobserve t > 0", "save a.prob"))
        self.answers(*commands("load a.prob", "save b.prob"))
        self.assertEqual(*((self.folder / name).read_text() for name in ("a.prob", "b.prob")))

    def test_update_edits_the_body_of_a_counted_loop(self):
        steps = "x := 0\nfor i in 1..n: x += 1", "update x := x + i", "init x := 5", "mean x at 4"
        self.assertEqual(self.answers(*commands(*steps))[-1]["value"], "15")

    def test_an_edit_leaves_the_cache_of_another_loop(self):
        steps = RETRIES, "var t", "cache", "finally z := 1", "var t", "cache"
        _, before, _, after = self.answers(*commands(*steps))
        self.assertGreater(before["computed"], 0)
        self.assertEqual(after["computed"], before["computed"])

    def test_bad_programs_get_their_place_and_cause(self):
        deep = "".join(f"{' ' * k}repeat 1:\n" for k in range(17)) + " " * 17 + "x := 1"
        cases = [
            ("x := 0\nif x: break", "outside any loop", 2),
            ("for i in 1..3:\n i += 1", "index", 2),
            ("x := 0\nfor i in 1..2.5: x++", "whole number", 2),
            ("x := 0\nrepeat uniform(0, 3): x++", "whole number", 2),
            ("x := 0\nfor i in range(0, 5, 0): x++", "step", 2),
            ("x := 0\nwhile true:\n x += n", "counts iterations", 3),
            (deep, "limit of 16 nested loops", 17),
            ("x := die(6)\nobserve x > 6\nmean x", "probability zero", 2),
        ]
        for text, cause, line in cases:
            with self.subTest(text=text):
                error = self.answers(self.write("bad.prob", text), status=1)[-1]
                self.assertIn(cause, error["error"])
                self.assertEqual(error["line"], line)
