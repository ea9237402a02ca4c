"""Loops with counters, against textbook formulas and a forward enumeration in exact arithmetic."""

import ast
import json
import math
import random
from collections import defaultdict
from fractions import Fraction

from formulas import OPERATORS, parse
from harness import ShellTest, commands

RECORDS = "i := 0; x := 0\nwhile true:\n    i += 1\n    x += flip(1/i)\n"
URN = "r := 1; b := 1\nwhile true:\n    if %s:\n        r += 1\n    else:\n        b += 1\n"
INVOLUTIONS = "k := 1; a := 1; b := 1\nwhile true:\n    a, b := b, b + k*a\n    k += 1\n"


def rising(a, k):
    return math.prod((a + j for j in range(int(k))), start=Fraction(1))


FUNCTIONS = {
    "harmonic": lambda n, r=1: sum((Fraction(1, k) ** r for k in range(1, int(n) + 1)), Fraction()),
    "factorial": lambda n: Fraction(math.factorial(int(n))),
    "rising": rising,
    "binomial": lambda n, k: rising(n - k + 1, k) / rising(1, k),
    "floor": lambda x: Fraction(math.floor(x)),
    "mod": lambda x, m: x % m,
}


def exactly(node, names):
    match node:
        case str():
            return exactly(parse(node), names)
        case ast.Constant(value):
            return Fraction(value)
        case ast.Name(name):
            return Fraction(names[name])
        case ast.UnaryOp(ast.USub(), operand):
            return -exactly(operand, names)
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
            return OPERATORS[type(sign)](exactly(left, names), exactly(right, names))
        case ast.Call(ast.Name("sum" | "product" as name), [body, ast.Name(k), first, last]):
            indices = range(int(exactly(first, names)), int(exactly(last, names)) + 1)
            terms = [exactly(body, names | {k: j}) for j in indices]
            return Fraction(sum(terms) if name == "sum" else math.prod(terms))
        case ast.Call(ast.Name(name), arguments):
            return FUNCTIONS[name](*(exactly(argument, names) for argument in arguments))
    raise ValueError(ast.unparse(node))


def term(answer, n, **constants):
    text = answer["initial"][n] if n < answer["from"] else answer["formula"]
    return exactly(text, constants | {"n": n})


class RandomLoop:
    """Each statement is a condition or None, a variable, and a choice between two values."""

    def __init__(self, rng):
        first = rng.choice([1, 1, 2, 3, 7, 16, 17, 50])
        self.start = {"i": first, "r": rng.randint(1, 3), "b": rng.randint(1, 3), "d": 0}
        self.start |= {"x": rng.randint(0, 2), "y": 1, "going": 1}
        self.guard = rng.choice(["0 < 1"] * 4 + ["going == 1", f"i < {first + 4}"])
        drawn, other = rng.randint(0, 2), rng.randint(0, 2)
        urn = [
            (None, "d", "1", "r/(r + b)", "0"),
            (None, "r", f"r + {drawn}*d + {other}*(1 - d)", "1", "0"),
            (None, "b", f"b + {other}*d + {drawn}*(1 - d)", "1", "0"),
        ]
        chances = ["1/i", "1/(i + 1)", "1/(2*i)", "i/(i + 2)", "1/2", "1/i^2", "1/2^i"]
        updates = ["x + 1", "x + i", "i", "x + x/i", "x*(i - 2)/i", "x + y/i", "x + (r - x)/i"]
        updates += ["x + r/(r + b)", "2*x", "-x", "x + y"]
        conditions = [None] * 5 + [f"i <= {first + 2}", f"i == {first + 1}", "mod(i, 2) == 0"]
        parts = [urn, [(None, "i", f"i + {rng.choice([1, 1, 1, 2])}", "1", "0")]]
        parts += [[(rng.choice(conditions), "x", rng.choice(updates), rng.choice(chances), "x")]]
        parts += [[(None, "y", rng.choice(["y + 1", "y*i", "y + x/i"]), rng.choice(chances), "y")]]
        if self.guard == "going == 1":
            parts += [[(None, "going", "0", rng.choice(["1/(i + 1)", "1/3"]), "1")]]
        rng.shuffle(parts)
        self.body = [statement for part in parts for statement in part]

    def text(self):
        lines = [f"{name} := {value}" for name, value in self.start.items()]
        lines.append("while true:" if self.guard == "0 < 1" else f"while {self.guard}:")
        for condition, name, first, chance, second in self.body:
            value = first if chance == "1" else f"{first} [{chance}] {second}"
            lines += [f"    if {condition}:"] * bool(condition)
            lines.append(f"{'    ' * (1 + bool(condition))}{name} := {value}")
        return "\n".join(lines) + "\n"

    def step(self, state, weight):
        runs = [(state, weight)]
        for condition, name, first, chance, second in self.body:
            earlier, runs = runs, []
            for now, mass in earlier:
                if condition and not exactly(condition, now):
                    runs.append((now, mass))
                    continue
                p = exactly(chance, now)
                for value, share in ((first, p), (second, 1 - p)):
                    runs += [(now | {name: exactly(value, now)}, mass * share)] if share else []
        return runs

    def laws(self, count):
        law = {tuple(self.start.items()): Fraction(1)}
        for _ in range(count):
            yield [(dict(state), weight) for state, weight in law.items()]
            earlier, law = law, defaultdict(Fraction)
            for state, weight in earlier.items():
                goes = exactly(self.guard, dict(state))
                for after, mass in self.step(dict(state), weight) if goes else [(state, weight)]:
                    law[tuple(dict(after).items())] += mass


class Counters(ShellTest):
    def ask(self, program, *questions):
        done = self.momenta("--json", self.write("loop.prob", program), *commands(*questions))
        first = -len(questions)
        return [json.loads(line) for line in done.stdout.splitlines()[first:]]

    def expect(self, program, cases, **constants):
        answers = self.ask(program, *cases)
        for (question, wanted), answer in zip(cases.items(), answers, strict=True):
            for n in range(2, 9):
                with self.subTest(question=question, n=n):
                    self.assertEqual(
                        term(answer, n, **constants), exactly(wanted, constants | {"n": n})
                    )

    def test_random_loops_agree_with_enumeration(self):
        solved = 0
        seeds = range(10)
        for seed in seeds:
            loop = RandomLoop(random.Random(seed))
            laws = list(loop.laws(4))
            for asked in ("x", "r*x") if seed % 2 else ("x^2",):
                (answer,) = self.ask(loop.text(), f"mean {asked}")
                solved += "formula" in answer
                for n, law in enumerate(laws):
                    if "formula" not in answer and n >= len(answer.get("initial", [])):
                        continue
                    shown = answer if "formula" in answer else answer | {"from": n + 1}
                    with self.subTest(loop=loop.text(), asked=asked, n=n, answer=answer):
                        wanted = sum(exactly(asked, state) * mass for state, mass in law)
                        self.assertEqual(term(shown, n), wanted)
        self.assertGreater(solved, len(seeds) / 2)

    def test_records(self):
        cases = {
            "var x": "harmonic(n) - harmonic(n, 2)",
            "central x 3": "harmonic(n) - 3*harmonic(n, 2) + 2*harmonic(n, 3)",
            "P[x == 2]": "harmonic(n - 1)/n",
            "mean 2^x": "n + 1",
            "mean x/i": "harmonic(n)/n",
        }
        self.expect(RECORDS, cases)
        self.expect(RECORDS.replace("i := 0", "i := 100"), {"mean x": "sum(1/k, k, 101, n + 100)"})

    def test_polya_urn_however_it_draws(self):
        for draw in ("flip(r/(r + b))", "random() < r/(r + b)", "die(r + b) <= r"):
            self.expect(URN % draw, {"var r": "n*(n + 2)/12", "mean r/(r + b)": "1/2"})

    def test_a_threshold_that_leaves_its_draw_is_not_taken_for_a_chance(self):
        (answer,) = self.ask(URN % "random() < 2*r/(r + b + 1)", "mean r")
        self.assertFalse(answer["ok"])

    def test_symbolic_constants(self):
        loop = "t := 1; x := 1\nwhile true:\n    x := x + 1 [1/2 + a*x/(2*t)] x - 1\n    t += 1\n"
        cases = {
            "mean x": "rising(a + 1, n)/factorial(n)",
            "moment x 2": "(rising(2*a, n + 1)/factorial(n) - n - 1)/(2*a - 1)",
            "diff(E[x], a)": "rising(a + 1, n)/factorial(n)*sum(1/(a + k), k, 1, n)",
        }
        self.expect(loop, cases, a=Fraction(1, 3))

    def test_a_coupled_system_is_decoupled(self):
        loop = "i := 1; x := 1; y := 0\nwhile true:\n    x, y := x + y/i, y + x/i\n    i += 1\n"
        self.expect(loop, {"mean x": "(n + 1)/2"})

    def test_the_coupon_collector_of_any_size(self):
        loop = "t := 0\nfor i in 1..n:\n    t += geometric((n - i + 1)/n)\n"
        self.expect(loop, {"var t": "n^2*harmonic(n, 2) - n*harmonic(n)"})

    def test_substitutions(self):
        morris = "c := 0\nwhile true:\n    c := c + 1 [1/2^c] c\n"
        self.expect(morris, {"var 2^c": "n*(n - 1)/2"})
        garch = "h := 1\nwhile true:\n    r := sqrt(h)*normal(0, 1)\n    h := 1 + r^2/4 + h/4\n"
        self.expect(garch, {"mean h": "2 - 1/2^n"})
        (growth,) = self.ask("w := 1\nwhile true:\n    w *= 4 [1/2] 1/2\n", "mean log(w) at 2")
        self.assertAlmostEqual(float(growth["decimal"]), math.log(2))

    def test_the_square_of_a_root_needs_the_root(self):
        loop = "h := 1\nwhile true:\n    h += normal(0, 1)\n    r := sqrt(h)\n"
        self.assertFalse(self.ask(loop, "mean r^2")[0]["ok"])

    def test_a_pole_is_a_division_by_zero(self):
        loop = "i := 0; x := 0\nwhile true:\n    i += 1\n    x += 1/(300 - i)\n"
        self.assertIn("division by zero", self.ask(loop, "mean x")[0]["error"])

    def test_a_vanishing_coefficient_makes_first_values_exceptional(self):
        loop = "i := 0; x := 1\nwhile true:\n    i += 1\n    x := x*(i - 3)/i + 1\n"
        (answer,) = self.ask(loop, "mean x")
        x = Fraction(1)
        for n in range(8):
            self.assertEqual(term(answer, n), x)
            x = x * (n - 2) / (n + 1) + 1

    def test_what_has_no_formula_is_a_recurrence(self):
        shown, true, false = self.ask(
            INVOLUTIONS,
            "mean a",
            "check E[a](n + 1) == E[a] + n*E[a](n - 1)",
            "check E[a](n + 2) == E[a](n + 1) + n*E[a]",
        )
        self.assertEqual(shown["initial"][:6], ["1", "1", "2", "4", "10", "26"])
        self.assertEqual(shown["recurrence"], "E[a](n + 2) == E[a](n + 1) + (n + 1)*E[a](n)")
        self.assertEqual((true["holds"], false["holds"]), (True, False))

    def test_sums_are_what_their_terms_add_up_to(self):
        sums = [
            "sum(harmonic(k)/k, k, 1, n)",
            "sum(harmonic(k)^2, k, 1, n)",
            "sum(harmonic(k)/k^2, k, 2, n + 1)",
            "sum(k*factorial(k), k, 0, n)",
            "sum(binomial(2*k, k)/4^k, k, 0, n)",
            "sum(1/(k^2 + 1), k, 0, 2*n)",
            "sum((-1)^k/(2*k + 1), k, 3, n)",
            "sum(k/n, k, 1, n)",
            "sum((n - k)/k, k, 1, n)",
            "sum(sum(1/j, j, k, n), k, 1, n)",
            "sum(1/k, k, n + 1, 2*n)",
            "sum(binomial(n, k)^2, k, 0, n)",
            "sum(k*binomial(n, k)*2^k, k, 0, n)",
            "sum((-1)^k*binomial(n, k)/k, k, 1, n)",
            "product(1 - 1/k^2, k, 2, n)",
            "product(k^2 + k + 1, k, 1, n)",
        ]
        for text, answer in zip(sums, self.ask(RECORDS, *sums), strict=True):
            for n in range(7):
                with self.subTest(sum=text, n=n, answer=answer):
                    self.assertEqual(term(answer, n), exactly(text, {"n": n}))

    def test_claims_are_proven_and_not_sampled(self):
        late = "product(n - k, k, 0, 20)"
        claims = {
            "Var[x] == sum((k - 1)/k^2, k, 1, n)": True,
            "sum(harmonic(k), k, 1, n) == (n + 1)*harmonic(n) - n": True,
            "floor(n/3) + floor((n + 1)/3) + floor((n + 2)/3) == n": True,
            "sum(binomial(n, k)^2, k, 0, n) == binomial(2*n, n)": True,
            "harmonic(n, 2) < 2": True,
            "Var[x] <= E[x]": True,
            "harmonic(n, 2) <= 3/2": False,
            f"E[x] == harmonic(n) + {late}": False,
        }
        answers = self.ask(RECORDS, *(f"check {claim}" for claim in claims))
        self.assertEqual([answer["holds"] for answer in answers], list(claims.values()))

    def test_limits_and_far_values(self):
        gamma = 0.5772156649015329
        numbers = {
            "limit E[x] - log(n)": gamma,
            "limit E[x] - Var[x]": math.pi**2 / 6,
            "limit n*(E[x] - log(n) - EulerGamma)": 1 / 2,
            "limit (1 - 1/n)^n": math.exp(-1),
            "limit factorial(n)*exp(n)/(n^n*sqrt(n))": math.sqrt(2 * math.pi),
            "limit sum((-1)^k/(2*k + 1), k, 0, n)": math.pi / 4,
            "limit sum(harmonic(k)/k^3, k, 1, n)": math.pi**4 / 72,
            "limit sum(sqrt(k), k, 1, n)/n^(3/2)": 2 / 3,
            "mean x at 10^12": math.log(10**12) + gamma,
            "sum(1/factorial(k), k, 0, n) at 10^12": math.e,
            "binomial(2*n, n)*sqrt(n)/4^n at 10^15": 1 / math.sqrt(math.pi),
        }
        for (question, wanted), answer in zip(numbers.items(), self.ask(RECORDS, *numbers)):
            with self.subTest(question=question):
                self.assertAlmostEqual(float(answer["decimal"]), wanted, places=10)
