"""Random loops, each with its text and a meaning of its own: the distribution of its states.

Conditions read only the bits b and c and the level k, which stay finite. The sums x and y are
affine in each other, and w is a polynomial in them, so every moment has a closed form."""

import operator
import random
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import comb, prod

OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "and": lambda a, b: bool(a and b),
    "or": lambda a, b: bool(a or b),
}
# Values of the symbolic constants at which no two bases are likely to meet.
GENERIC = {"p": Fraction(37, 101), "a": Fraction(-53, 71), "x0": Fraction(13, 3)}


@dataclass
class Expression:
    text: str
    outcomes: Callable  # from the values of names to pairs of a value and its probability

    def value(self, names):
        ((value, _),) = self.outcomes(names)
        return value


def number(value):
    value = Fraction(value)
    plain = value >= 0 and value.denominator == 1
    return Expression(str(value) if plain else f"({value})", lambda names: [(value, 1)])


def name(text):
    return Expression(text, lambda names: [(names[text], 1)])


def binary(left, sign, right):
    def outcomes(names):
        pairs = product(left.outcomes(names), right.outcomes(names))
        return [(Fraction(OPERATORS[sign](x, y)), p * q) for (x, p), (y, q) in pairs]

    return Expression(f"({left.text} {sign} {right.text})", outcomes)


def square(base):
    return Expression(f"{base.text}^2", lambda names: [(x * x, p) for x, p in base.outcomes(names)])


def choice(first, chance, second, spelling="({} [{}] {})"):
    def outcomes(names):
        p = chance.value(names)
        sides = (first, p), (second, 1 - p)
        return [(x, q * mass) for side, mass in sides if mass for x, q in side.outcomes(names)]

    return Expression(spelling.format(first.text, chance.text, second.text), outcomes)


def binomial(trials, chance):
    def outcomes(names):
        p = chance.value(names)
        return [(k, comb(trials, k) * p**k * (1 - p) ** (trials - k)) for k in range(trials + 1)]

    text = f"bernoulli({chance.text})" if trials == 1 else f"binomial({trials}, {chance.text})"
    return Expression(text, outcomes)


def listed(text, chances):
    return Expression(text, lambda names: [(x, Fraction(p)) for x, p in chances.items()])


DICE = [
    listed("discreteuniform(0, 2)", {0: "1/3", 1: "1/3", 2: "1/3"}),
    listed("categorical(1/2, 0, 0.2, 3/10)", {0: "1/2", 2: "1/5", 3: "3/10"}),
    listed("(1 {1/4} 3 {1/2} 0)", {1: "1/4", 3: "1/2", 0: "1/4"}),
]


@dataclass
class Assignment:
    targets: list[str]
    values: list[Expression]

    def lines(self):
        return [f"{', '.join(self.targets)} := {', '.join(value.text for value in self.values)}"]

    def run(self, names):
        for pairs in product(*(value.outcomes(names) for value in self.values)):
            values, chances = zip(*pairs)
            yield names | dict(zip(self.targets, values)), prod(chances)


@dataclass
class Branch:
    cases: list[tuple[Expression, list]]
    otherwise: list

    def lines(self):
        headers = [f"{'elif' if k else 'if'} {c[0].text}:" for k, c in enumerate(self.cases)]
        blocks = [block for _, block in self.cases] + [self.otherwise]
        parts = zip(headers + ["else:"], blocks)
        return [line for header, block in parts if block for line in (header, *indented(block))]

    def run(self, names):
        (test, block), *rest = self.cases
        other = [Branch(rest, self.otherwise)] if rest else self.otherwise
        for truth, p in test.outcomes(names):
            for after, q in run_block(block if truth else other, [(names, p)]):
                yield after, q


def indented(block):
    return ["    " + line for statement in block for line in statement.lines()]


def run_block(block, states):
    """From pairs of a state and its probability to such pairs."""
    for statement in block:
        merged = defaultdict(Fraction)
        for names, p in states:
            for after, q in statement.run(names):
                merged[tuple(after.items())] += p * q
        states = [(dict(items), p) for items, p in merged.items() if p]
    return states


class Loop:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.finite = self.pick([], ["b"], ["b"], ["k"], ["b", "c"], ["b", "k"])
        self.sums = self.pick(["x"], ["x", "y"]) if len(self.finite) < 2 else ["x"]
        self.symbols = self.pick([], [], [], ["p"], ["p"], ["a"], ["p", "a"])
        self.variables = self.finite + self.sums + self.pick([], [], ["w"])
        self.init = [self.start(variable) for variable in self.variables]
        self.body = [self.update(variable) for variable in self.variables]
        self.body += [self.statement(2) for _ in range(self.pick(0, 1, 1, 2))]
        self.random.shuffle(self.body)
        self.guard = self.open_guard() if self.finite and self.maybe(0.35) else None
        if self.maybe(0.15):
            del self.init[len(self.finite)]

    def make_additive(self):
        """Makes x a sum of steps, of which sines, cosines and exponentials have closed forms."""
        self.finite, self.sums, self.symbols = self.pick([], ["b"]), ["x"], []
        self.variables = self.finite + self.sums
        self.init = [self.start(variable) for variable in self.variables]
        step = Assignment(["x"], [binary(name("x"), self.pick("+", "-"), self.factor())])
        reset = Assignment(["x"], [choice(name("x"), self.chance(), self.factor())])
        flips = [Assignment([bit], [self.value(bit)]) for bit in self.finite]
        self.body = [step, *flips, *[reset] * self.maybe(0.3)]
        self.random.shuffle(self.body)
        self.guard = self.open_guard() if self.finite and self.maybe(0.3) else None
        return self

    def pick(self, *options):
        return options[int(self.random.random() * len(options))]

    def maybe(self, chance):
        return self.random.random() < chance

    def chance(self):
        if "p" in self.symbols and self.maybe(0.4):
            return name("p")
        if "b" in self.finite and self.maybe(0.15):
            return binary(number("1/3"), "*", binary(number(1), "+", self.condition()))
        return number(self.pick("1/2", "1/2", "1/3", "3/4"))

    def draw(self):
        if self.maybe(0.3):
            return self.pick(*DICE)
        if self.maybe(0.5):
            return binomial(self.pick(1, 1, 2), self.chance())
        return choice(number(self.pick(1, 2)), self.chance(), number(self.pick(0, 1)))

    def open_guard(self):
        """One that lets the loop start."""
        starts = run_block(self.init, [({}, 1)])
        while True:
            test = self.condition()
            if any(test.value(names) for names, _ in starts):
                return test

    def condition(self):
        """Seldom one that is always true, or never."""
        states = [dict(zip("bck", values)) for values in product((0, 1), (0, 1), range(4))]
        while True:
            test = self.comparison()
            if len({bool(test.value(names)) for names in states}) == 2 or self.maybe(0.1):
                return test

    def comparison(self):
        variable = self.pick(*self.finite)
        if self.maybe(0.2):
            return name(variable) if variable != "k" else binary(name("k"), "!=", number(0))
        other = name(self.finite[0]) if variable != self.finite[0] and self.maybe(0.4) else None
        sign = self.pick("==", "!=", "<", "<=", ">", ">=")
        test = binary(name(variable), sign, other or number(self.pick(0, 1, 1 + (variable == "k"))))
        return binary(test, self.pick("and", "or"), self.condition()) if self.maybe(0.2) else test

    def start(self, variable):
        if variable in ("b", "c"):
            options = number(0), number(1), binomial(1, number("1/4"))
        elif variable == "k":
            # The loop itself may never give it the first of these.
            options = number(3), number(0), self.pick(*DICE)
        else:
            earlier = self.variables[: self.variables.index(variable)]
            options = number(0), number(self.pick(1, -2)), self.pick(*DICE), *map(name, earlier)
        return Assignment([variable], [self.pick(*options)])

    def factor(self):
        options = [number(self.pick(-1, 2, "1/2", "-2/3")), self.draw(), *map(name, self.finite)]
        return self.pick(*options, *[name("a")] * ("a" in self.symbols))

    def affine(self, variable):
        own = name(variable if self.maybe(0.8) else self.pick(*self.sums))
        total = binary(self.factor(), "*", own) if self.maybe(0.3) else own
        if self.maybe(0.3):
            total = binary(total, self.pick("+", "-"), name(self.pick(*self.sums)))
        step = square(binary(self.draw(), "-", self.factor())) if self.maybe(0.1) else self.factor()
        total = binary(total, self.pick("+", "-"), step)
        if self.maybe(0.3):
            spelling = self.pick("({} [{}] {})", "({} {{{}}} {})", "({} @ {}; {})")
            return choice(total, self.chance(), self.pick(own, number(0)), spelling)
        return total

    def value(self, variable):
        if variable in self.sums:
            return self.affine(variable)
        if variable == "w":
            term = binary(name("x"), "*", name(self.pick(*self.finite, *self.sums)))
            return binary(name("w"), "+", term) if self.maybe(0.5) else term
        if variable == "k":
            return self.pick(self.draw(), binary(number(3), "-", name("k")), self.condition())
        other = name(self.pick("b", *{"c"} & set(self.finite)))
        fresh = binomial(1, self.chance())
        flipped = binary(number(1), "-", other)
        return self.pick(
            fresh, fresh, flipped, binary(other, "*", fresh), choice(flipped, self.chance(), other)
        )

    def update(self, variable):
        if variable == "k" and self.maybe(0.5):
            sign, test, bound = self.pick(("+", "<", 3), ("-", ">", 0))
            moved = choice(binary(name("k"), sign, number(1)), self.chance(), name("k"))
            room = binary(name("k"), test, number(bound))
            return Branch([(room, [Assignment(["k"], [moved])])], [])
        targets = [variable]
        if self.maybe(0.15):
            targets = list(dict.fromkeys([variable, self.pick(*self.variables)]))
        return Assignment(targets, [self.value(target) for target in targets])

    def statement(self, depth):
        if not depth or self.maybe(0.4 if self.finite else 0.8):
            return self.update(self.pick(*self.variables))

        def test():
            return self.condition() if self.finite and self.maybe(0.85) else self.draw()

        def block(length):
            return [self.statement(depth - 1) for _ in range(length)]

        cases = [(test(), block(self.pick(1, 1, 2))) for _ in range(self.pick(1, 1, 2))]
        return Branch(cases, block(self.pick(0, 1)))

    def text(self):
        init = [line for statement in self.init for line in statement.lines()]
        header = f"while {self.guard.text if self.guard else 'true'}:"
        return "\n".join([*init, header, *indented(self.body), ""])

    def constants(self):
        used = [symbol for symbol in self.symbols if re.search(rf"\b{symbol}\b", self.text())]
        return used + ["x0"] * (len(self.init) < len(self.variables))

    def distributions(self, constants, iterations, most_states):
        """The states at n = 0, 1, ..., until they are too many."""
        names = dict.fromkeys(self.variables) | constants | {"x": constants["x0"]}
        found = [run_block(self.init, [(names, Fraction(1))])]
        body = [Branch([(self.guard, self.body)], [])] if self.guard else self.body
        while len(found) <= iterations and (len(found) < 2 or len(found[-1]) <= most_states):
            found.append(run_block(body, found[-1]))
        return found
