#!/usr/bin/env python3
"""Fails if a folder includes a header of one that is not below it. docs/architecture.md has the order.

usage: layers.py ROOT
"""

import re
import sys
from pathlib import Path

# Each may include itself, and what stands before it.
LIBRARY = ["base", "host", "marshal", "registry", "handlers", "emission", "abi", "gdb"]
COMMAND = ["protocol", "tool/base", "tool/model", "tool/symbols", "tool/findings", "tool/analyses",
           "tool/render", "tool/process", "tool/cli"]
# The module is loaded into the library's process, and writes what the command reads.
MODULE_MAY_INCLUDE = ["observe", "protocol", "host", "handlers", "abi"]

MAY_INCLUDE = {layer: order[:index + 1] for order in (LIBRARY, COMMAND)
               for index, layer in enumerate(order)} | {"observe": MODULE_MAY_INCLUDE}


def layer_of(path: str) -> str | None:
    return next((layer for layer in MAY_INCLUDE
                 if path.removeprefix("src/").startswith(layer + "/")), None)


def faults_in(name: str, text: str) -> list[str]:
    layer = layer_of(name)
    if layer is None:
        return [f"{name} is in no layer"]
    return [f"{name} includes {header}, which is not below it"
            for header in re.findall(r'^#include "(.+)"', text, re.MULTILINE)
            if layer_of(header) not in MAY_INCLUDE[layer]]


def main(root: Path) -> int:
    files = [path for folder in ("src", "abi") for path in (root / folder).rglob("*.[ch]pp")]
    faults = [fault for path in files
              for fault in faults_in(str(path.relative_to(root)), path.read_text())]
    print(*faults, f"{len(files)} files, {len(faults)} faults", sep="\n")
    return 1 if faults or not files else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
