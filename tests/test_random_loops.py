"""Random loops against their enumeration, through every solving path.

SEEDS=1000:5000 in the environment tries others than the usual ones."""

import os
from fractions import Fraction

from formulas import agree, evaluate, value_at
from harness import ShellTest, commands
from loops import GENERIC, Loop, binary, name

SEEDS = range(*map(int, os.environ.get("SEEDS", "0:30").split(":")))
PATHS = "", "exact,joint", "modular", "krylov", "composed,modular", "composed,krylov,exact"
# Beyond the enumeration, where only the paths can be compared.
FAR = 23


def mean(states, function):
    return sum(p * function(names) for names, p in states)


def central(states, variable, k):
    centre = mean(states, variable.value)
    return mean(states, lambda names: (variable.value(names) - centre) ** k)


def covariance(states, x, y):
    return mean(states, binary(x, "*", y).value) - mean(states, x.value) * mean(states, y.value)


def given(states, condition):
    kept = [(names, p) for names, p in states if condition.value(names)]
    mass = sum(p for _, p in kept)
    return [(names, p / mass) for names, p in kept]


def questions(loop):
    """From each query to its value on a distribution, which is None where it has none."""
    x, other = name(loop.pick(*loop.sums)), name(loop.pick(*loop.finite, *loop.sums))
    total = binary(x, "-", other)
    asked = {f"mean {v}": lambda s, v=v: mean(s, name(v).value) for v in loop.variables}
    asked[f"var {total.text}"] = lambda s: central(s, total, 2)
    asked[f"Cov[{x.text}, {other.text}]"] = lambda s: covariance(s, x, other)
    if len(loop.finite + loop.sums + loop.symbols) <= 2 and "k" not in loop.finite:
        asked[f"central {x.text} 3"] = lambda s: central(s, x, 3)
    if len(loop.variables + loop.symbols) == 1:
        asked["cumulant x 4"] = lambda s: central(s, x, 4) - 3 * central(s, x, 2) ** 2
    if loop.finite:
        test = loop.condition()
        asked[f"prob {test.text}"] = lambda s: mean(s, lambda names: bool(test.value(names)))
        asked[f"E[{x.text} | {test.text}]"] = lambda s: (
            mean(given(s, test), x.value) if given(s, test) else None
        )
    return asked


class RandomLoops(ShellTest):
    def ask(self, loop, queries):
        answers = self.answers(*commands(loop.text(), *queries))
        self.assertEqual(len(answers), len(queries))
        return answers

    def assert_formula(self, answer, values, constants):
        self.assertEqual(answer["from"], len(answer["initial"]))
        for n, value in enumerate(values):
            if value is not None:
                found = value_at(answer, n, **constants)
                self.assertTrue(agree(found, value), f"{answer} at {n}: {found}, not {value}")

    def assert_least_start(self, answer, values):
        n = answer["from"] - 1
        if 0 <= n < len(values) and "|" not in answer["query"]:
            self.assertFalse(agree(evaluate(answer["formula"], n=n, **GENERIC), values[n]), answer)

    def check_formulas(self, loop, asked):
        history = loop.distributions(GENERIC, 12, 60)
        values = {query: list(map(measure, history)) for query, measure in asked.items()}
        queries = [query for query in asked if values[query][-1] is not None]
        first = {}
        for path in PATHS:
            self.env["MOMENTA_PATHS"] = path
            for query, answer in zip(queries, self.ask(loop, queries)):
                if first.get(query) == answer:
                    continue
                self.assertTrue(all(evaluate(c, **GENERIC) for c in answer["where"]), answer)
                self.assert_formula(answer, values[query], GENERIC)
                self.assert_least_start(answer, values[query])
                if first.setdefault(query, answer) is not answer and "|" not in query:
                    far = [value_at(a, FAR, **GENERIC) for a in (answer, first[query])]
                    self.assertTrue(agree(*far), f"by '{path}': {answer}, not {first[query]}")
        return first

    def check_special_values(self, loop, asked, general):
        """Here bases meet, and divisors of the general formula vanish."""
        special = {"p": loop.pick("0", "1", "1/2", "1/3"), "a": loop.pick("0", "1", "-1", "1/2")}
        constants = GENERIC | {symbol: Fraction(value) for symbol, value in special.items()}
        history = loop.distributions(constants, 6, 30)
        used = [f"{s} = {special[s]}" for s in special if s in loop.constants()]
        ending = f"{' with ' * bool(used)}{', '.join(used)} at {len(history) - 1}"
        values = {query: list(map(measure, history)) for query, measure in asked.items()}
        queries = [query for query in asked if values[query][-1] is not None]
        for query, answer in zip(queries, self.ask(loop, [query + ending for query in queries])):
            found = evaluate(answer["value"], **constants)
            self.assertEqual(found, values[query][-1], query + ending)
        for query, answer in general.items():
            # A discriminant too large to work out is a condition in words.
            stated = not any("double root" in note for note in answer.get("notes", []))
            if used and stated and all(evaluate(c, **constants) for c in answer["where"]):
                self.assert_formula(answer, values[query], constants)

    def check_seeds(self, seeds):
        for seed in seeds:
            loop = Loop(seed)
            with self.subTest(seed=seed, loop=loop.text()):
                asked = questions(loop)
                self.check_special_values(loop, asked, self.check_formulas(loop, asked))

    def test_answers_are_those_of_the_enumeration(self):
        self.check_seeds(SEEDS)

    def test_sines_cosines_and_exponentials(self):
        for seed in SEEDS[::2]:
            loop = Loop(seed).make_additive()
            factor = loop.pick("1", "x", *loop.finite)
            waves = "cos(x)", "exp(x/2)", "sin(2*x + 1)", "sin(x)^2", "exp(-x)*cos(pi*x/3)"
            term = f"{factor}*{loop.pick(*waves)}"
            with self.subTest(seed=seed, loop=loop.text(), term=term):
                history = loop.distributions(GENERIC, 5, 8)
                values = [mean(states, lambda names: evaluate(term, **names)) for states in history]
                query = f"mean {term}"
                general, last = self.ask(loop, [query, f"{query} at {len(values) - 1}"])
                self.assertTrue(agree(evaluate(last["value"]), values[-1]), last)
                # Sums over roots are evaluated here for rational polynomials only.
                if "rootsum" not in general["formula"]:
                    self.assert_formula(general, values, {})

    def test_quotients_whose_divisors_vanish_at_special_values(self):
        self.check_seeds([150, 684, 2700])
