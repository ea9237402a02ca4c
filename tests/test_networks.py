"""Bayesian networks in BIF files, against a sum over all samples."""

import itertools
import json
import math
import os
import random
import re
from fractions import Fraction

from formulas import evaluate
from harness import ShellTest, commands

MUTATIONS = int(os.environ.get("MUTATIONS", 60))
VALUES = ["True", "False", "low", "0-3_days", "<5", "1", "and", "Asy/Patch"]
RAIN = """network rain { property "a ; in quotes" ; }
variable Rain { type discrete [ 2 ] { True, False }; }
variable Grass {
  type discrete [ 3 ] { dry, damp, "very wet" };  // by the morning
}
probability ( Rain ) { table 0.2, 0.8; }
probability ( Grass | Rain ) {
  (True) 0.1, 0.3, 0.6;
  (False) 0.7, 0.2, 0.1;
}
"""
POSTERIOR = 'P[Rain == True | Grass == "very wet"]'


class Network:
    def __init__(self, rng, count, most_parents=3, most_values=3):
        self.values = [rng.sample(VALUES, rng.randint(2, most_values)) for _ in range(count)]
        self.parents = [rng.sample(range(i), min(i, most_parents)) for i in range(count)]
        self.tables = [
            {
                case: self.row(rng, len(own))
                for case in itertools.product(*(self.values[p] for p in parents))
            }
            for own, parents in zip(self.values, self.parents)
        ]

    @staticmethod
    def row(rng, width):
        cuts = [0, *sorted(rng.sample(range(1, 100), width - 1)), 100]
        return [Fraction(b - a, 100) for a, b in zip(cuts, cuts[1:])]

    def block(self, i, style):
        def numbers(row):
            return (" " if style == "java" else ", ").join(str(float(p)) for p in row)

        names = [f"v{k}" for k in (i, *self.parents[i])]
        rows = list(self.tables[i].items())
        if style == "java":
            head = " ".join(f'"{name}"' for name in names)
            body = f"table {numbers(p for column in zip(*dict(rows).values()) for p in column)} ;"
        else:
            head = " | ".join(filter(None, [names[0], ", ".join(names[1:])]))
            body = f"default {numbers(rows.pop()[1])};\n"
            body += "".join(f"({', '.join(case)}) {numbers(row)};\n" for case, row in rows[::-1])
        return f"probability ( {head} ) {{ /* rows */\n{body} }}"

    def text(self, style):
        blocks = ['network "n" { property author http://x.y (1, 2) ; }']
        for i, values in enumerate(self.values):
            listed = " ".join(f'"{v}"' for v in values) if style == "java" else ", ".join(values)
            blocks.append(f"variable v{i} {{ type discrete[{len(values)}] {{ {listed} }}; }}")
        blocks += [self.block(i, style) for i in range(len(self.values))]
        return "\n".join(blocks if style == "java" else blocks[::-1])

    def chance(self, wanted):
        choices = [[wanted[i]] if i in wanted else own for i, own in enumerate(self.values)]
        return sum(
            math.prod(
                self.tables[i][tuple(sample[p] for p in self.parents[i])][self.values[i].index(v)]
                for i, v in enumerate(sample)
            )
            for sample in itertools.product(*choices)
        )


def event(wanted):
    return " and ".join(f'v{i} == "{value}"' for i, value in wanted.items())


class Networks(ShellTest):
    def values(self, *lines):
        return [Fraction(a["value"]) for a in self.answers(*commands(*lines)) if "value" in a]

    def check_queries(self, network, style, rng, hidden):
        count = len(network.values)
        self.write("net.bif", network.text(style))
        queries, expected = [], []
        for _ in range(3):
            asked, *seen = rng.sample(range(count), count - hidden)
            evidence = {i: rng.choice(network.values[i]) for i in seen}
            target = {asked: rng.choice(network.values[asked])}
            queries.append(f"P[{event(target)} | {event(evidence)}] at 1")
            expected.append(network.chance(evidence | target) / network.chance(evidence))
        again = "save! net.prob", "reset", "load net.prob"
        self.assertEqual(self.values("load net.bif", *queries, *again, *queries), expected * 2)

    def test_random_networks(self):
        for seed in range(8):
            with self.subTest(seed=seed):
                rng = random.Random(seed)
                self.check_queries(Network(rng, 7), ("rows", "java")[seed % 2], rng, 4)

    def test_large_tables_and_much_evidence(self):
        rng = random.Random(9)
        self.check_queries(Network(rng, 30, 6, 2), "rows", rng, 5)

    def test_an_entry_becomes_a_constant(self):
        self.write("rain.bif", RAIN)
        lines = "load rain.bif", "replace 3 Grass := categorical(0.1, 0.9 - p, p)"
        questions = f"{POSTERIOR} at 1", f"diff {POSTERIOR}, p at 1"
        value, slope = self.answers(*commands(*lines, *questions))[-2:]
        p = Fraction(1, 3)
        self.assertEqual(evaluate(value["value"], p=p), p / (p + Fraction(2, 5)))
        self.assertEqual(evaluate(slope["value"], p=p), Fraction(2, 5) / (p + Fraction(2, 5)) ** 2)

    def test_a_changed_table_is_not_answered_from_memory(self):
        types = "types\n  a : Named(no, yes)\n  b : Named(no, yes)\nend"
        loop = "while true:\n  a := flip(1/4)\n  b := table(given(a), 0.5, 0.5, 0.1, 0.9)"
        edit = "replace 2 b := table(given(a), 0.5, 0.5, 0.3, 0.7)"
        found = self.values(f"{types}\n{loop}", "P[b == yes] at 1", edit, "P[b == yes] at 1")
        self.assertEqual(found, [Fraction(3, 5), Fraction(11, 20)])

    def test_the_simulation_knows_the_names(self):
        self.write("rain.bif", RAIN)
        answer = self.answers(*commands("load rain.bif", f"simulate {POSTERIOR} at 1"))[-1]
        self.assertAlmostEqual(answer["simulation"]["estimate"], 0.6, delta=0.02)

    def test_the_file_on_the_command_line(self):
        answers = self.answers(self.write("rain.bif", RAIN), *commands(f"{POSTERIOR} at 1"))
        self.assertEqual(answers[-1]["value"], "3/5")

    def test_a_row_near_one_is_scaled(self):
        self.write("rain.bif", RAIN.replace("0.2, 0.8", "0.2, 0.799"))
        loaded, answer = self.answers(*commands("load rain.bif", "P[Rain == True] at 1"))
        self.assertIn("line 6", loaded["notes"][0])
        self.assertEqual(answer["value"], "200/999")

    def test_faults_have_their_line_and_cause(self):
        cycle = "probability ( Rain | Grass ) { default 0.2, 0.8; }"
        faults = [
            ("  (False) 0.7, 0.2, 0.1;\n", "", 7, r"\(False\) of Grass is missing"),
            ("(False) 0.7", "(True) 0.7", 9, "repeated"),
            ("| Rain", "| Snow", 7, "unknown parent"),
            ("(False)", "(Maybe)", 9, "unknown value"),
            ("0.1, 0.3, 0.6", "0.4, 0.6", 8, "wrong count"),
            ("[ 3 ]", "[ 4 ]", 4, "lists 3"),
            ("0.2, 0.8", "0.2, 0.798", 6, "sums to 0.998"),
            ("0.2, 0.8", "-0.2, 1.2", 6, "not negative"),
            ("probability ( Rain ) { table 0.2, 0.8; }", cycle, 6, "cycle: Rain -> Grass -> Rain"),
        ]
        for old, new, line, cause in faults:
            with self.subTest(cause):
                self.write("bad.bif", RAIN.replace(old, new))
                answer = self.answers(*commands("load bad.bif"), status=1)[-1]
                self.assertRegex(answer["error"], cause)
                self.assertEqual(answer["line"], line)

    def test_a_misspelt_value(self):
        self.write("rain.bif", RAIN)
        answer = self.answers(*commands("load rain.bif", "P[Grass == True] at 1"), status=1)[-1]
        self.assertIn("not a value of Grass", answer["error"])

    def test_mutated_files_leave_the_session_sound(self):
        rng = random.Random(5)
        terminal = self.terminal("--json")
        terminal.enter("x := 7")
        for _ in range(MUTATIONS):
            words = re.findall(r"\w+|\W", rng.choice([RAIN, Network(rng, 3).text("java")]))
            for _ in range(rng.randint(1, 3)):
                place = rng.randrange(len(words))
                others = rng.choices(words + ["é", "/*"], k=rng.randint(0, 2))
                words[place:place + rng.randint(0, 4)] = others
            self.write("net.bif", "".join(words))
            printed = terminal.enter("load net.bif")
            if '"ok":false' in printed:
                self.assertIn('"line"', printed, "".join(words))
            else:
                terminal.enter("undo")
        answer = re.search(r"{.*}", terminal.enter("mean x at 0"))
        self.assertEqual(json.loads(answer[0])["value"], "7")
