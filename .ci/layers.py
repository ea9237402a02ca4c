"""Checks that each folder includes only from itself and from the layers below it."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = """base algebra syntax model solve formula notation integration moments summation counters
chain networks continuous stopping query relations simulate render commands session""".split()
# The simulation tests the exact path, so it must share none of its algebra.
HIGHEST = {"simulate": "model"}


def may_include(layer: str) -> list[str]:
    return [layer, *LAYERS[: LAYERS.index(HIGHEST.get(layer, layer)) + 1]]


def violations(source: Path) -> Iterator[str]:
    for path in sorted(source.rglob("*.[ch]")):
        layer = path.relative_to(source).parts[0]
        if layer not in LAYERS:
            yield f"{path}: '{layer}' is not a layer"
            continue
        for number, line in enumerate(path.read_text().splitlines(), 1):
            include = re.match(r'\s*#\s*include\s*"(.*)"', line)
            if include and (".." in include[1] or include[1].split("/")[0] not in may_include(layer)):
                yield f"{path}:{number}: {layer} may not include {include[1]}"


if __name__ == "__main__":
    sys.exit("\n".join(violations(Path(__file__).parent.parent / "src")) or 0)
