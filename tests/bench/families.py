"""Loops that come in any size, in the spelling that Polar reads too."""


def listing(initial: list[str], body: list[str]) -> str:
    return "\n".join([*initial, "while true:", *(f"    {line}" for line in body), "end", ""])


def chain(length: int) -> str:
    """Each variable may add the one before it."""
    body = [f"x{i} = x{i} + {f'x{i - 1}' if i else 1} {{1/2}} x{i}" for i in range(length)]
    return listing([f"x{i} = 1" for i in range(length)], body)


def coins(count: int) -> str:
    """Independent coins that stay heads once they are, and their total."""
    names = [f"r{i}" for i in range(count)]
    body = [f"{name} = 1 {{1/{2 + i % 3}}} {name}" for i, name in enumerate(names)]
    return listing([f"{v} = 0" for v in [*names, "total"]], [*body, f"total = {' + '.join(names)}"])


def token_ring(size: int) -> str:
    """Herman's self-stabilising ring, with a biased coin."""
    places = range(size)
    body = [f"{', '.join(f'o{i}' for i in places)} = {', '.join(f'x{i}' for i in places)}"]
    for i in places:
        left = f"o{(i - 1) % size}"
        body += [f"if o{i} == {left}:", f"    x{i} = Bernoulli(1/3)"]
        body += ["else:", f"    x{i} = {left}", "end"]
    body.append("tokens = " + " + ".join(f"1 - (x{i} - x{(i - 1) % size})**2" for i in places))
    return listing([*(f"x{i} = 1" for i in places), f"tokens = {size}"], body)
