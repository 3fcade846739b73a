#!/usr/bin/env python3
"""Show that random programs notice faults in the engine.

It plants every fault in a copy of the sources, each behind a run-time switch, and builds that once.
With no switch on, the programs must agree with stock. With any one on, they must not.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
MOST_PROGRAMS = 2000
SWITCH = """
#ifdef __cplusplus
#include <cstdlib>
inline bool is_planted(int fault) { return std::atoi(std::getenv("PLANTED_FAULT")) == fault; }
#endif
"""


class Fault(NamedTuple):
    what: str
    right: str  # Occurs once in the library's sources. Line breaks and indentation do not matter.
    wrong: str  # FAULT is true if this one is switched on, and $ stands for the right code.


FAULTS = [
    Fault("a handler connected in mid-emission runs in it",
          "handlers.back().id > newest", "$ && !FAULT"),
    Fault("FALSE from an accumulator does not stop the emission",
          "!wants_more && goes_on()", "$ && !FAULT"),
    Fault("the hint does not show the cleanup stage",
          "change_stage(G_SIGNAL_RUN_LAST, G_SIGNAL_RUN_CLEANUP);", "if (!FAULT) $"),
    Fault("an accumulator's scratch value is not reset",
          "reset_result(accumulating_->plan.result, item_);", "if (!FAULT) $"),
    Fault("a restart is requested of an emission with another detail",
          "emission.is_emitting(topic.signal_id, topic.detail)",
          "emission.is_emitting(topic.signal_id, FAULT ? emission.hint.detail : topic.detail)"),
    Fault("a hook can stop the emission",
          "emission.state = Emission::State::in_hooks;", "if (!FAULT) $"),
    Fault("a hook hears every detail",
          "detail == 0 || detail == emitted", "$ || FAULT"),
    Fault("chaining up skips the overrides of ancestors",
          "class_closure_for(g_type_parent(running.type()))", "(FAULT ? registered_closure : $)"),
    Fault("one unblock undoes every block",
          "handler.blocks - 1", "FAULT ? 0 : $"),
    Fault("a handler is released while it runs",
          "runner == nullptr", "$ || FAULT"),
    Fault("an emission loses its place when its handlers change",
          "handlers.front().id <= passed", "$ + (FAULT ? 1 : 0)"),
    Fault("an emission in an indexed list ends when its handlers change",
          "cursor = *kept;", "$ if (FAULT) break;"),
    Fault("G_SIGNAL_MATCH_UNBLOCKED matches blocked handlers",
          "pattern_.require_unblocked();", "if (!FAULT || all == nullptr) $"),
    Fault("an invalidated closure stays connected",
          "void on_closure_invalidated(gpointer /*data*/, GClosure* closure) {",
          "$ if (FAULT) return;"),
    Fault("a closure's guards run around recursive calls too",
          "outermost && before.n_guards != 0", "(outermost || FAULT) && before.n_guards != 0"),
    Fault("an argument of static scope is copied",
          "type != declared", "$ && !FAULT"),
    Fault("a va marshaller applies to handlers connected before it was set",
          "candidate->first_handler > handler", "$ && !FAULT"),
]


def plant(copy: Path) -> None:
    texts = {path: path.read_text() for folder in ("src", "abi")
             for path in (copy / folder).rglob("*.[ch]pp")}
    for number, fault in enumerate(FAULTS, 1):
        pattern = re.compile(r"\s+".join(map(re.escape, fault.right.split())))
        found = [(path, match) for path, text in texts.items() for match in pattern.finditer(text)]
        if len(found) != 1:
            sys.exit(f"cannot plant \"{fault.what}\": `{fault.right}` occurs {len(found)} times in "
                     f"the sources, not once. Update it in {Path(__file__).name}.")
        path, match = found[0]
        wrong = fault.wrong.replace("FAULT", f"is_planted({number})").replace("$", match[0])
        texts[path] = texts[path][:match.start()] + wrong + texts[path][match.end():]
        path.write_text(texts[path])


def build_faulty_library(scratch: Path) -> Path:
    copy, build, switch = scratch / "source", scratch / "build", scratch / "switch.h"
    for folder in ("abi", "bindings", "include", "packaging", "src"):
        shutil.copytree(ROOT / folder, copy / folder)
    for file in filter(Path.is_file, ROOT.iterdir()):
        shutil.copy(file, copy)
    plant(copy)
    switch.write_text(SWITCH)
    for command in (["meson", "setup", str(build), str(copy), "--buildtype=plain",
                     "-Dtests=disabled", "-Dtool=disabled", f"-Dcpp_args=-include {switch}"],
                    ["meson", "compile", "-C", str(build), "gsignal:shared_library"]):
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode:
            sys.exit(f"cannot build with the faults planted:\n{done.stdout}{done.stderr}")
    return build / "abi/libgsignal.so"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--show", action="store_true", help="print a shrunk program for each fault")
    parser.add_argument("differential", type=Path, help="the built tests/differential/differential")
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        library = build_faulty_library(Path(scratch))

        def compare(fault: int) -> subprocess.CompletedProcess[str]:
            return subprocess.run(
                [args.differential.resolve(), library, "--count", str(MOST_PROGRAMS),
                 *([] if args.show else ["--no-shrink"])],
                env=os.environ | {"PLANTED_FAULT": str(fault)}, stdout=subprocess.PIPE, text=True,
                errors="replace", check=False)

        control = compare(0)
        if control.returncode:
            sys.exit(f"the comparison fails with no fault switched on:\n{control.stdout}")
        print(f"1..{len(FAULTS)}")
        missed = 0
        for number, fault in enumerate(FAULTS, 1):
            output = compare(number).stdout
            if caught := re.search(r"of seed (\d+) differs", output):
                print(f"ok {number} - {fault.what}: caught by program {caught[1]}")
            else:
                print(f"not ok {number} - {fault.what}")
                missed += 1
            if args.show or not caught:
                print(re.sub(r"(?m)^(?=.)", "# ", output), end="")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
