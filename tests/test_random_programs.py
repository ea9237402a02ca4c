"""Random nested programs with jumps and evidence, against Python running the same text.

SEEDS=1000:2000 in the environment tries others than the usual ones."""

import json
import os
import random
import re
from fractions import Fraction

from formulas import agree, evaluate
from harness import ShellTest, commands

SEEDS = range(*map(int, os.environ.get("SEEDS", "0:24").split(":")))
P = Fraction(2, 7)
MOST_RUNS = 3000
SIZES = range(4)


class Writer:
    """Programs in the part of the language that is also Python."""

    def __init__(self, seed, sized):
        self.random = random.Random(seed)
        self.pick = lambda *options: self.random.choice(options)
        self.sized = sized
        self.lines = ["x = 0", "y = 1", "c = 0"]
        self.loop(0, [], "n" if sized else self.pick("2", "3"))
        self.block(0, [], self.pick(0, 0, 1, 2))

    def add(self, depth, text):
        self.lines.append("    " * depth + text)

    def draw(self):
        return self.pick("flip(p)", "flip(1/2)", "flip(1/3)", "die(2)")

    def condition(self, indices):
        if self.sized:
            return self.pick(self.draw() + " == 1", "c == 1", "c == 0", "x % 2 == 0")
        return self.pick(
            self.draw() + " == 1", "c == 1", "x > y", "x % 2 == 1", "0 < die(3) < 3",
            self.pick("c", *indices) + " in (0, 2)",
        )

    def assignment(self, indices):
        term = self.pick("1", "c", self.draw(), self.draw(), *indices)
        options = [f"x += {term}", f"x -= {term}*2", f"y += x + {term}", "c = 1 - c",
                   "c = flip(p)", f"y = 2*y + {term}", f"x += 3 if c == 1 else {term}"]
        return self.pick(*options, *([] if self.sized else ["x = max(x, y)", "y = y//2"]))

    def loop(self, depth, indices, bound):
        index = "ijk"[len(indices)]
        form = self.pick("range({})", "range(1, {} + 1)", "range({}, 0, -1)", "range(1, {})")
        self.add(depth, f"for {index} in {form.format(bound)}:")
        self.block(depth + 1, [*indices, index], self.pick(1, 2, 2, 3))

    def block(self, depth, indices, length):
        for _ in range(length):
            kind = self.random.random()
            if kind < 0.2 and len(indices) < 2:
                bounds = ["2", "c + 1", *indices, *(["n"] if self.sized else [])]
                self.loop(depth, indices, self.pick(*bounds))
            elif kind < 0.45 and depth < 4:
                self.branch(depth, indices)
            elif kind < 0.52:
                self.add(depth, f"observe({self.condition(indices)} or flip(1/2))")
            else:
                self.add(depth, self.assignment(indices))

    def branch(self, depth, indices):
        for word in self.pick(["if"], ["if", "else"], ["if", "elif"]):
            self.add(depth, "else:" if word == "else" else f"{word} {self.condition(indices)}:")
            self.block(depth + 1, indices, 1)
            if indices and self.random.random() < 0.4:
                self.add(depth + 1, self.pick("break", "continue"))


class Rejected(Exception):
    pass


def outcomes(text, n):
    """The weight and the variables of each accepted run; None if there are too many."""
    code = compile(re.sub(r"\b1/(\d)", r"Fraction(1, \1)", text), "program", "exec")
    pending, found = [()], []
    for _ in range(MOST_RUNS):
        if not pending:
            return found
        forced, taken, weight = pending.pop(), [], Fraction(1)

        def choose(weights):
            nonlocal weight
            if len(taken) >= len(forced):
                pending.extend((*taken, k) for k in range(1, len(weights)))
            taken.append(forced[len(taken)] if len(taken) < len(forced) else 0)
            weight *= weights[taken[-1]]
            return taken[-1]

        def observe(holds):
            if not holds:
                raise Rejected

        names = {"n": n, "p": P, "Fraction": Fraction, "observe": observe,
                 "flip": lambda q: choose([1 - q, q]),
                 "die": lambda sides: 1 + choose([Fraction(1, sides)] * sides)}
        try:
            exec(code, names)
            found.append((weight, names["x"], names["y"]))
        except Rejected:
            pass
    return None


def expected(runs):
    def mean(function):
        return sum(w * function(x, y) for w, x, y in runs) / sum(run[0] for run in runs)

    return {
        "mean y": mean(lambda x, y: y),
        "var x": mean(lambda x, y: x * x) - mean(lambda x, y: x) ** 2,
    }


class RandomPrograms(ShellTest):
    def test_programs_of_a_fixed_size(self):
        compared = 0
        for seed in SEEDS:
            text = "\n".join(Writer(seed, sized=False).lines)
            if not (runs := outcomes(text, 0)):
                continue
            with self.subTest(seed=seed, text=text):
                wanted = expected(runs)
                for value, answer in zip(wanted.values(), self.answers(*commands(text, *wanted))):
                    self.assertEqual(evaluate(answer["value"], p=P), value)
                compared += 1
        self.assertGreater(compared, len(SEEDS) // 2)

    def read_back(self, answer, sizes):
        texts = [*answer["initial"], *[answer["formula"]] * len(SIZES)]
        found = self.answers(*commands(*(f"{texts[n]} at {n}" for n in sizes)))
        return [evaluate(each["value"]) for each in found]

    def test_formulas_in_the_size(self):
        formulas = 0
        for seed in SEEDS:
            text = "\n".join(Writer(seed, sized=True).lines)
            wanted = {n: expected(runs) for n in SIZES if (runs := outcomes(text, n))}
            setting = ["set p = 2/7"] if "(p)" in text else []
            with self.subTest(seed=seed, text=text):
                last = max(wanted)
                asked = f"var x at {last}", "mean y"
                done = self.momenta("--json", *commands(text, *setting, *asked))
                value, formula = map(json.loads, done.stdout.splitlines())
                self.assertEqual(evaluate(value["value"]), wanted[last]["var x"])
                if formula["ok"]:
                    formulas += 1
                    for n, found in zip(wanted, self.read_back(formula, wanted)):
                        self.assertTrue(agree(found, wanted[n]["mean y"]), (n, formula))
        self.assertGreater(formulas, len(SEEDS) // 2)
