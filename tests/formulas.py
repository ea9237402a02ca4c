"""Evaluates a printed formula, sharing nothing with the program.

Rational formulas and sums over roots come out exactly, and all others to 120 digits."""

import ast
import decimal
import operator
import sys
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import count, zip_longest

decimal.setcontext(decimal.Context(prec=120, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX))
TOLERANCE = Decimal("1e-50")
sys.setrecursionlimit(20000)
if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)


class Arithmetic:
    """The other operations, from `like`, `+`, `*` and `inverse`."""

    def __radd__(self, other):
        return self + other

    def __rmul__(self, other):
        return self * other

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __truediv__(self, other):
        return self * self.like(other).inverse()

    def __rtruediv__(self, other):
        return self.inverse() * other

    def __pow__(self, k):
        if k <= 0:
            return self.inverse() ** -k if k else self.like(1)
        half = self ** (k // 2)
        return half * half * self if k % 2 else half * half


class Complex(Arithmetic):
    def __init__(self, real, imaginary=0):
        self.real, self.imaginary = Decimal(real), Decimal(imaginary)

    @staticmethod
    def like(x):
        return x if isinstance(x, Complex) else Complex(Decimal(x.numerator) / x.denominator)

    def __add__(self, other):
        other = self.like(other)
        return Complex(self.real + other.real, self.imaginary + other.imaginary)

    def __mul__(self, other):
        other = self.like(other)
        return Complex(
            self.real * other.real - self.imaginary * other.imaginary,
            self.real * other.imaginary + self.imaginary * other.real,
        )

    def inverse(self):
        norm = self.real**2 + self.imaginary**2
        return Complex(self.real / norm, -self.imaginary / norm)

    def size(self):
        return abs(self.real) + abs(self.imaginary)

    def __repr__(self):
        return f"{self.real:.20g} + {self.imaginary:.3g}*I"


class Polynomial(Arithmetic):
    """With rational coefficients, lowest first; and modulo another, if that is given."""

    def __init__(self, coefficients, modulus=None):
        self.coefficients, self.modulus = list(coefficients), modulus
        if modulus:
            self.coefficients = self.divide(modulus)[1].coefficients
        while self.coefficients and not self.coefficients[-1]:
            self.coefficients.pop()

    def like(self, x):
        return x if isinstance(x, Polynomial) else Polynomial([Fraction(x)], self.modulus)

    def __add__(self, other):
        pairs = zip_longest(self.coefficients, self.like(other).coefficients, fillvalue=0)
        return Polynomial(map(sum, pairs), self.modulus)

    def __mul__(self, other):
        other = self.like(other)
        product = [Fraction(0)] * (len(self.coefficients) + len(other.coefficients))
        for i, x in enumerate(self.coefficients):
            for j, y in enumerate(other.coefficients if x else []):
                product[i + j] += x * y
        return Polynomial(product, self.modulus)

    def divide(self, divisor):
        *lower, leading = divisor.coefficients
        quotient, rest = [], list(self.coefficients)
        while len(rest) > len(lower):
            quotient.append(rest.pop() / leading)
            for k, coefficient in enumerate(lower if quotient[-1] else [], len(rest) - len(lower)):
                rest[k] -= quotient[-1] * coefficient
        return Polynomial(quotient[::-1]), Polynomial(rest)

    def inverse(self):
        return invert(tuple(self.coefficients), self.modulus)

    def trace(self):
        """The sum of its values at the roots of the modulus q is the top coefficient of it * q'."""
        q = self.modulus.coefficients
        product = self * Polynomial([k * c for k, c in enumerate(q)][1:])
        return sum(product.coefficients[len(q) - 2 :], Fraction(0)) / q[-1]


@cache
def invert(coefficients, modulus):
    x, y, x_factor, y_factor = modulus, Polynomial(coefficients), Polynomial([]), Polynomial([1])
    while len(y.coefficients) > 1:
        quotient, rest = x.divide(y)
        x, y, x_factor, y_factor = y, rest, y_factor, x_factor - quotient * y_factor
    return Polynomial((y_factor * (1 / sum(y.coefficients))).coefficients, modulus)


def exp(x):
    x = Complex.like(x)
    return turn(x.imaginary) * Complex(x.real.exp())


@cache
def turn(angle):
    """exp(I*angle)"""
    if abs(angle) > Decimal("0.01"):
        return turn(angle / 2) ** 2
    total = term = Complex(1)
    for k in range(1, 40):
        term *= Complex(0, angle / k)
        total += term
    return total


def sqrt(x):
    x = Complex.like(x).real
    return Complex(x.sqrt()) if x >= 0 else Complex(0, (-x).sqrt())


def atan(x):
    x = Complex.like(x).real
    if abs(x) > Decimal("0.01"):
        return atan(Complex(x / (1 + (1 + x * x).sqrt()))) * 2
    return Complex(sum((-1) ** k * x ** (2 * k + 1) / (2 * k + 1) for k in range(32)))


def erf(x):
    x = Complex.like(x)
    total, term = x, x
    for k in count(1):
        term = -term * x * x / k
        total += term / (2 * k + 1)
        if term.size() < TOLERANCE**2:
            return total * 2 / sqrt(CONSTANTS["pi"])


CONSTANTS = {"pi": atan(1) * 4, "I": Complex(0, 1)}
FUNCTIONS = {
    "sqrt": sqrt,
    "exp": exp,
    "atan": atan,
    "erf": erf,
    "acos": lambda x: atan(sqrt((1 - x) / (1 + x))) * 2,
    "cos": lambda x: Complex(exp(CONSTANTS["I"] * x).real),
    "sin": lambda x: Complex(exp(CONSTANTS["I"] * x).imaginary),
    "log": lambda x: Complex(Complex.like(x).real.ln()),
    "abs": lambda x: abs(x) if isinstance(x, Fraction) else Complex(abs(x.real)),
}


def power(base, exponent):
    if isinstance(exponent, Fraction) and exponent.denominator == 1:
        return base ** int(exponent)
    return exp(FUNCTIONS["log"](base) * exponent)


OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: power,
    ast.NotEq: operator.ne,
    ast.Eq: operator.eq,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


@cache
def modulus_of(coefficients):
    return Polynomial(coefficients)


def walk(node, names):
    match node:
        case ast.Constant(int(value)):
            return Fraction(value)
        case ast.Name(name):
            return names[name]
        case ast.UnaryOp(ast.USub(), operand):
            return -walk(operand, names)
        case ast.BinOp(left, sign, right):
            return OPERATORS[type(sign)](walk(left, names), walk(right, names))
        case ast.Compare(left, signs, others):
            sides = [Complex.like(walk(side, names)).real for side in (left, *others)]
            return all(OPERATORS[type(s)](*pair) for s, *pair in zip(signs, sides, sides[1:]))
        case ast.Call(ast.Name("rootsum"), [polynomial, ast.Name(root), body]):
            z = [Fraction(0), Fraction(1)]
            q = modulus_of(tuple(walk(polynomial, names | {root: Polynomial(z)}).coefficients))
            return walk(body, names | {root: Polynomial(z, q)}).trace()
        case ast.Call(ast.Name(name), [argument]):
            return FUNCTIONS[name](walk(argument, names))
    raise ValueError(f"no formula holds {ast.unparse(node)}")


@cache
def parse(text):
    return ast.parse(text.strip().replace("^", "**"), mode="eval").body


def evaluate(text, **names):
    return walk(parse(text), CONSTANTS | {name: Fraction(value) for name, value in names.items()})


def value_at(answer, n, **constants):
    """What an answer with a formula says of iteration n."""
    text = answer["initial"][n] if n < answer["from"] else answer["formula"]
    return evaluate(text, n=n, **constants)


def agree(a, b):
    if isinstance(a, Complex) or isinstance(b, Complex):
        return (a - b).size() <= TOLERANCE * max(1, Complex.like(b).size())
    return a == b
