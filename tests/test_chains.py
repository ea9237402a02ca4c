"""Finite chains: textbook problems, and random programs against an enumeration in Python."""

import random
import unittest
from collections import defaultdict
from fractions import Fraction
from functools import cache
from math import comb, prod

import formulas
from harness import ShellTest, commands

F = Fraction


def harmonic(count, order=1):
    return sum(F(1, k**order) for k in range(1, count + 1))


def solve(rows, constants):
    """x = rows*x + constants by Gauss and Jordan, over dictionaries."""
    table = {s: ({t: -p for t, p in row.items()}, [constants[s]]) for s, row in rows.items()}
    for s, (row, _) in table.items():
        row[s] = row.get(s, 0) + 1
    for s, (row, right) in table.items():
        pivot = F(row.pop(s))
        right[0] /= pivot
        row.update({t: p / pivot for t, p in row.items()})
        for other, total in table.values():
            factor = other.pop(s, 0)
            total[0] -= factor * right[0]
            other.update({t: other.get(t, 0) - factor * p for t, p in row.items() if factor})
    return {s: right[0] for s, (_, right) in table.items()}


class RandomProgram:
    """A loop on a and b, which stay small, and a cost t. Each part is its text with a function from
    a state to the outcomes and their probabilities."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.size = self.random.randint(4, 9)
        self.start = (self.random.randrange(self.size), 1, 0)
        self.lines, self.body = self.block(3, 2)
        self.goal = self.random.randrange(self.size)

    def number(self):
        k, p = self.random.randint(2, 4), F(self.random.randint(1, 4), 5)
        size = self.size
        return self.random.choice([
            (f"die({k})", lambda a, b: [(i + 1, F(1, k)) for i in range(k)]),
            (f"(1 [{p}] -1)", lambda a, b: [(1, p), (-1, 1 - p)]),
            (f"flip(a/{size})", lambda a, b: [(1, F(a, size)), (0, 1 - F(a, size))]),
            (f"max(a - {k}, b)", lambda a, b: [(max(a - k, b), 1)]),
            ("(a // b if b else 2)", lambda a, b: [(a // b if b else 2, 1)]),
            (f"(random() < {p})", lambda a, b: [(1, p), (0, 1 - p)]),
            (f"floor({k}*random())", lambda a, b: [(i, F(1, k)) for i in range(k)]),
            (f"min(geometric({p}), 3)", lambda a, b: [(1, p), (2, p - p * p), (3, (1 - p) ** 2)]),
            (f"(discreteuniform(1, 1000) > {100 * k})",
             lambda a, b: [(0, F(k, 10)), (1, 1 - F(k, 10))]),
            (f"binomial(b, {p})",
             lambda a, b: [(i, comb(b, i) * p**i * (1 - p) ** (b - i)) for i in range(b + 1)]),
        ])

    def statement(self, depth):
        text, law = self.number()
        kind = self.random.choice("aaabbtt" + "iii" * bool(depth) + "o" * (depth == 1))
        update = {
            "a": (f"a := (a + {text}) % {self.size}",
                  lambda a, b, t, v: ((a + v) % self.size, b, t)),
            "b": (f"b := abs(b - {text}) % 3", lambda a, b, t, v: (a, abs(b - v) % 3, t)),
            "t": (f"t += a*{text} - 1", lambda a, b, t, v: (a, b, t + a * v - 1)),
            "o": (f"observe {text} != b or a < 3",
                  lambda a, b, t, v: (a, b, t) if v != b or a < 3 else None),
        }
        if kind in update:
            line, move = update[kind]
            return [line], lambda s: [(move(*s, v), p) for v, p in law(*s[:2]) if move(*s, v)]
        (yes, run_yes), (no, run_no) = self.block(2, depth - 1), self.block(1, depth - 1)
        return [f"if {text} > b:", *yes, "else:", *no], lambda s: [
            (r, p * q) for v, p in law(*s[:2]) for r, q in (run_yes if v > s[1] else run_no)(s)
        ]

    def block(self, length, depth):
        parts = [self.statement(depth) for _ in range(length)]

        @cache
        def from_zero(a, b):
            law = {(a, b, 0): F(1)}
            for _, part in parts:
                law = self.push(law, part)
            return law.items()

        def run(state):
            return [((a, b, state[2] + t), p) for (a, b, t), p in from_zero(*state[:2])]

        return ["    " + line for lines, _ in parts for line in lines], run

    @staticmethod
    def push(law, move):
        result = defaultdict(F)
        for state, p in law.items():
            for target, q in move(state):
                if q:
                    result[target] += p * q
        return result

    def text(self):
        start = f"a := {self.start[0]}; b := 1; t := 0"
        return "\n".join([start, f"while a != {self.goal}:", *self.lines, ""])

    def at(self, n):
        law = {self.start: F(1)}
        for _ in range(n):
            law = self.push(law, lambda s: [(s, 1)] if s[0] == self.goal else self.body(s))
        return law

    def at_end(self):
        """The sums of 1, b, t and t^2 over the runs that end."""
        states = [(a, b) for a in range(self.size) for b in range(3)]
        moves = {s: [] if s[0] == self.goal else list(self.body((*s, 0))) for s in states}
        ending = {s for s in states if s[0] == self.goal}
        for _ in states:
            ending |= {s for s in states if any(r[:2] in ending for r, _ in moves[s])}
        moves = {s: [(r, p) for r, p in moves[s] if r[:2] in ending] for s in ending}
        rows = {s: self.push({s: 1}, lambda s: [(r[:2], p) for r, p in moves[s]]) for s in ending}

        def total(reward):
            first = {s: sum(p * reward(r[:2], r[2]) for r, p in moves[s]) for s in ending}
            return solve(rows, first)

        one = solve(rows, {s: F(s[0] == self.goal) for s in ending})
        last = solve(rows, {s: F(s[0] == self.goal) * s[1] for s in ending})
        mean = total(lambda s, t: t * one[s])
        square = total(lambda s, t: t * t * one[s] + 2 * t * mean[s])
        return [values.get(self.start[:2], 0) for values in (one, last, mean, square)]


class ChainTest(ShellTest):
    def ask(self, cases, status=0):
        """The answers to pairs of a program and its questions, all from one process."""
        lines = []
        for number, (program, questions) in enumerate(cases):
            lines += [f"load {self.write(f'{number}.prob', program + chr(10))}", *questions]
        return self.answers(*commands(*lines), status=status)

    def expect(self, *cases):
        """Each case is a program, and then questions with their exact values."""
        answers = self.ask([(case[0], case[1::2]) for case in cases])
        wanted = [(case[0], q, v) for case in cases for q, v in zip(case[1::2], case[2::2])]
        self.assertEqual(len(answers), len(wanted))
        for answer, (program, question, value) in zip(answers, wanted):
            with self.subTest(program=program, question=question):
                self.assertEqual(F(answer["value"]), value)

    def refusal(self, program, question):
        return self.ask([(program, [question])], status=1)[-1]["error"]


class RandomChains(ChainTest):
    SEEDS = range(24)

    def test_against_enumeration(self):
        cases = []
        for program in map(RandomProgram, self.SEEDS):
            case, law = [program.text()], program.at(3)
            weight = sum(law.values())
            for text, f in (("t^2*max(a, 2)", lambda a, t: t * t * max(a, 2)),
                            ("(t % 3 == 1)", lambda a, t: t % 3 == 1)):
                if weight:
                    mean = sum(p * f(a, t) for (a, _, t), p in law.items()) / weight
                    case += [f"E[{text}] at 3", mean]
            weight, last, mean, square = program.at_end()
            if "observe" not in case[0]:
                case += [f"limit prob a == {program.goal}", weight]
            if weight:
                case += ["after mean b", last / weight, "after mean t", mean / weight]
                case += ["after var t", square / weight - (mean / weight) ** 2]
            cases.append(case)
        self.expect(*cases)


def ruin(start, width, up):
    return f"x := {start}; t := 0\nwhile 0 < x < {width}:\n  x := x + 1 [{up}] x - 1\n  t += 1"


class Classics(ChainTest):
    def test_ruin_with_short_and_with_long_numbers(self):
        wins = (1 - F(10, 9) ** 100) / (1 - F(10, 9) ** 300)
        self.expect(
            (ruin(100, 300, "1/2"), "after mean t", 20000,
             "after var t", F(20000 * (100**2 + 200**2 - 2), 3)),
            (ruin(100, 300, "18/38"), "after prob x == 300", wins,
             "after mean t", 19 * (100 - 300 * wins)),
        )

    def test_a_wider_band_and_a_grid_obey_optional_stopping(self):
        band = "x := 90; t := 0\nwhile 0 < x < 200:\n  x += 2 [1/7] 1 [2/7] -2\n  t += 1"
        grid = ("x := 5; y := 4; t := 0\nwhile 0 < x < 13 and 0 < y < 11:\n"
                "  if flip(1/3): x += 1 [1/4] -1\n  else: y += 1 [1/2] -1\n  t += 1")
        self.expect((band, "after E[x] + 4/7*E[t]", 90), (grid, "after E[x] + E[t]/6", 5,
                                                          "after E[y^2] - 2/3*E[t]", 16))

    def test_collecting_and_birthdays(self):
        album = "c := 0; t := 0\nwhile c < 60:\n  c += flip(1 - c/60)\n  t++"
        birthdays = "k := 0; same := 0\nwhile not same:\n  same := die(365) <= k\n  k++"
        distinct = prod(1 - F(k, 365) for k in range(23))
        self.expect(
            (album, "after mean t", 60 * harmonic(60),
             "after var t", 3600 * harmonic(60, 2) - 60 * harmonic(60),
             "mean c at 70", 60 * (1 - F(59, 60) ** 70)),
            (birthdays, "after prob k > 23", distinct),
        )

    def test_continuous_rewards(self):
        deaths = "k := 12; t := 0\nwhile k > 0:\n  t += exponential(k)\n  k--"
        self.expect((deaths, "after mean t", harmonic(12), "after var t", harmonic(12, 2)))

    def test_draws_with_infinitely_many_values(self):
        jumps = "s := 0; t := 0\nwhile s < 10:\n  s += geometric(1/3)\n  t++"
        cuts = "u := random(); r := 0\nif u < 0.2: r := 5\nelif u < 0.5: r := u"
        self.expect(
            (jumps, "after mean t", 4, "after mean s", 12, "after var s", 6),
            (cuts, "mean r", 1 + F(21, 200)),
            ("k := 0; s := 0\nwhile k < 20:\n  u := random(); s += u\n  k += u > 0.75",
             "after mean s", 40),
            ("x := truncated(geometric(1/2), 2, 3)\ny := x % 2", "mean y", F(1, 3)),
        )

    def test_tests_of_an_unbounded_counter(self):
        duel = "t := 0\nwhile die(6) != 6:\n  t++"
        self.expect((duel, "after prob t % 2 == 0", F(6, 11), "after prob t >= 40", F(5, 6) ** 40,
                     "after mean t | t > 7", 13, "after mean min(t, 2)", F(55, 36)))

    def test_a_counter_that_falls_again_is_not_cut_off(self):
        walk = "x := 0\nwhile true:\n  x += 2*flip() - 1"
        self.expect((walk, "prob x > 1 at 10", F(386, 1024), "mean 1/x at 1", 0))

    def test_loops_that_may_not_stop(self):
        trap = "x := 5; t := 0\nwhile x < 20:\n  if x > 0: x += 1 [1/2] -1\n  t++"
        answer, = self.ask([(trap, ["after mean t"])])
        self.assertEqual((F(answer["value"]), F(answer["stops"])), (F(400 - 25, 3), F(1, 4)))

    def test_limits_with_periods_and_several_classes(self):
        urn = "x := 0\nwhile true:\n  x := x - 1 [x/30] x + 1\n  y := min(x, 40)"
        split = ("x := 10\nwhile true:\n  if 0 < x < 40: x += 1 [1/2] -1\n"
                 "  elif x >= 40: x := 40 + (x + flip()) % 4")
        self.expect((urn, "limit mean abs(x)", 15), (split, "limit mean x", F(83, 8)))
        self.assertIn("no limit", self.refusal(urn, "limit prob x == 15"))

    def test_the_cost_per_iteration(self):
        stock = ("s := 0; cost := 0\nwhile true:\n  s += flip(1/4)\n  cost += s\n"
                 "  if s == 500: s := 0")
        self.expect((stock, "limit E[cost]/n", F(499, 2) + F(1, 4)))

    def test_a_sum_of_draws_far_on(self):
        coins = "x := 0\nwhile true:\n  x += flip(1/3)"
        above = sum(F(comb(300, k) * 2 ** (300 - k), 3**300) for k in range(110, 301))
        self.expect((coins, "prob x >= 110 at 300", above),
                    (coins.replace("flip(1/3)", "1 [1/2] -1"), "mean abs(x) at 200",
                     F(200 * comb(200, 100), 2**200)))

    def test_an_inner_loop_within_each_iteration(self):
        rounds = ("wins := 0\nwhile true:\n  x := 3\n  while 0 < x < 12:\n    x += 1 [1/2] -1\n"
                  "  wins += x == 12")
        self.expect((rounds, "mean wins at 8", 2, "var wins at 8", F(3, 2)))

    def test_symbolic_probabilities(self):
        general, = self.ask([(ruin(3, 12, "p"), ["after prob x == 12"])])
        self.assertEqual(general["where"], [])
        self.assertEqual(formulas.evaluate(general["value"], p=F(1, 3)), F(7, 4095))


class Faults(ChainTest):
    def test_growth_against_the_chance_to_go_on(self):
        game = "x := 1; k := 0\nwhile k < 12:\n  k += flip(3/5)\n  x := {}"
        self.expect((game.format("2*x"), "after mean x", 6**12))
        self.assertIn("exist", self.refusal(game.format("x*(7 [1/2] -6)"), "after mean x"))
        infinite, = self.ask([(game.format("3*x"), ["after mean x"])])
        self.assertEqual(infinite["value"], "inf")

    def test_a_factor_of_mean_zero_hides_nothing(self):
        game = "x := 1; s := 0\nwhile flip():\n  x := 3*x\n  s += x*normal(0, 1)\ny := s"
        self.assertNotIn("value", self.ask([(game, ["after var y", "after mean y"])], 1)[-1])

    def test_a_broken_rule_names_its_state(self):
        for line, cause in (("s += 1/k", "division by zero.*k = 0"),
                            ("s += sqrt(k)", "sqrt of a negative.*k = -1"),
                            ("s += flip(k/400)", "probability.*k = -1")):
            program = f"k := 300; s := 0\nwhile k > -1:\n  k--\n  {line}"
            self.assertRegex(self.refusal(program, "after mean s"), cause)

    def test_two_symbolic_thresholds_end_in_an_answer(self):
        program = "x := uniform(-1, 2)\nif abs(x) > a: y := 3\nelse: y := 0"
        answer = self.ask([(program, ["assume 0 < a < 1", "mean y"])])[-1]
        self.assertEqual(formulas.evaluate(answer["formula"], a=F(1, 4)), F(5, 2))

    def test_an_unbounded_variable_is_named(self):
        program = "x := 1; y := 0\nwhile x*x != 2 + y:\n  x += 1 [1/3] -2\n  y := 1 - y"
        self.assertRegex(self.refusal(program, "after mean x"), r"\bx\b.*unbounded")


if __name__ == "__main__":
    unittest.main()
