#!/usr/bin/env python3
"""Search every interleaving of a model with Spin, and print the verdicts as TAP.

Each scenario must pass as it is, and fail in the stated way with each fault that is planted in it.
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

HERE = Path(__file__).resolve().parent
DEADLOCK = "deadlock"
SOUND = "no violation"
# Fewer than this means that a scenario does next to nothing.
FEWEST_STATES = 10_000

# The operations of store.pml.
EMIT, CONNECT, DISCONNECT, SWEEP, DISPOSE = 1, 2, 4, 8, 16
ANY = EMIT | CONNECT | DISCONNECT | SWEEP


class Scenario(NamedTuple):
    name: str
    settings: dict[str, int]
    faults: dict[str, str] = {}  # What the search must find with each.
    is_long: bool = False


def threads(*programs: tuple[int, int], **others: int) -> dict[str, int]:
    """Settings of store.pml. A program is the operations to choose from, and how many to do."""
    for name, (operations, rounds) in zip("abc", programs):
        others |= {f"may_{name}": operations, f"rounds_{name}": rounds}
    return others


MODELS = {
    "locks": [
        Scenario("two threads take a lock in turn, and reset it",
                 dict(threads=2, locks=1, tokens=3, resets=1, tries=1),
                 dict(no_barrier="one_holder",
                      no_wait_for_owner="one_holder",
                      token_kept="one_holder",
                      announced_late="one_holder",
                      reset_early="one_holder",
                      reset_by_store="one_holder",
                      reset_ignores_holder="one_holder",
                      way_in_forgotten=DEADLOCK,
                      stays_announced=DEADLOCK,
                      try_is_last=DEADLOCK,
                      leaves_silently=DEADLOCK,
                      watch_without_barrier=DEADLOCK,
                      sleeps_blindly=DEADLOCK)),
        Scenario("one revocation ends the biases of two locks",
                 dict(threads=2, locks=2, tokens=2),
                 dict(token_reused="one_holder")),
        Scenario("a watched thread tries one lock in vain and takes another",
                 dict(threads=2, locks=2, tokens=2, tries=1),
                 dict(flag_not_rechecked=DEADLOCK), is_long=True),
        Scenario("two threads revoke one token at once",
                 dict(threads=3, guests=2, locks=2, tokens=1),
                 dict(retired_early="one_holder")),
        Scenario("three threads meet at a lock that is reset",
                 dict(threads=3, guests=2, locks=1, tokens=2, resets=1),
                 dict(sleepers_forgotten=DEADLOCK)),
        Scenario("a thread forks while two take nested locks",
                 dict(threads=2, guests=1, locks=1, tokens=2, tries=1, forks=1),
                 dict(gate_without_first_barrier="fork_finds_locks_open",
                      gate_without_second_barrier="fork_finds_locks_open",
                      gate_leaves_tokens="fork_finds_locks_open",
                      gate_trusts_bias="fork_finds_locks_open",
                      gate_stops_holders=DEADLOCK)),
    ],
    "store": [
        Scenario("handlers are disconnected and swept under two emissions",
                 threads((EMIT, 1), (EMIT | DISCONNECT | SWEEP, 1), (EMIT | DISCONNECT | SWEEP, 1),
                         on_first=3),
                 dict(release_never_deferred="not_released_before_call_returns",
                      not_passed_on="not_released_before_call_returns",
                      deferred_forgotten="released_at_least_once",
                      removal_unannounced="no_call_is_lost",
                      pointer_kept="no_call_is_lost",
                      resumed_early="called_in_order_and_once",
                      doomed_called="only_connected_handlers_are_called")),
        Scenario("handlers are connected under a class closure and under handlers",
                 threads((EMIT, 1), (CONNECT | DISCONNECT, 3), on_first=2, class_first=1),
                 dict(append_unannounced="no_dangling_array_is_scanned",
                      newest_not_lowered="latecomers_are_not_called",
                      newest_raised="latecomers_are_not_called",
                      first_scan_uncut="latecomers_are_not_called")),
        Scenario("an indexed list's handlers are disconnected and swept under two emissions",
                 threads((EMIT, 1), (EMIT | DISCONNECT | SWEEP, 1), (EMIT | DISCONNECT | SWEEP, 1),
                         on_first=3, starts_indexed=1),
                 dict(not_stepped_off="cursor_is_on_a_linked_handler",
                      cursor_survives_compaction="no_call_is_lost",
                      cursor_survives_sweep="cursor_is_on_a_linked_handler",
                      removal_unannounced="cursor_is_on_a_linked_handler",
                      sweep_unannounced="cursor_is_on_a_linked_handler",
                      resumed_early="called_in_order_and_once")),
        Scenario("an indexed list gains and loses handlers, and may lose its index, under an emission",
                 threads((EMIT, 1), (CONNECT | DISCONNECT, 3),
                         on_first=2, class_first=1, starts_indexed=1, changes_indexing=1),
                 dict(latecomer_walked="latecomers_are_not_called")),
        Scenario("a scanned list may gain an index, and lose it again, under an emission",
                 threads((EMIT, 1), (CONNECT | DISCONNECT | SWEEP, 3),
                         on_first=3, changes_indexing=1),
                 dict(latecomer_walked="latecomers_are_not_called")),
        Scenario("two threads do any two things on one instance",
                 threads((ANY, 2), (ANY, 2), on_first=2),
                 dict(deferred_not_cleared="released_at_most_once",
                      trimmed_under_emission="record_is_the_instances")),
        Scenario("records are recycled under a search",
                 threads((EMIT, 1), (CONNECT | DISCONNECT, 3),
                         instances=2, on_first=1, on_second=1),
                 dict(hit_unconfirmed="record_is_the_instances",
                      tag_trusted="record_is_the_instances")),
        Scenario("the pages of records are blanked under a search",
                 threads((EMIT, 1), (CONNECT | DISCONNECT, 3),
                         instances=2, on_first=1, on_second=1, blanks=1),
                 dict(hazard_ignored="no_held_lock_is_blanked",
                      hazard_unconfirmed="no_held_lock_is_blanked")),
        Scenario("erasures move colliding entries under a search",
                 threads((EMIT, 1), (DISCONNECT, 2),
                         instances=3, on_first=1, on_second=1, on_third=1),
                 dict(miss_unconfirmed="no_call_is_lost",
                      odd_version_trusted="no_call_is_lost",
                      version_read_once="no_call_is_lost",
                      hole_left="no_call_is_lost")),
        Scenario("an erasure passes over an entry that is at home",
                 threads((EMIT, 1), (DISCONNECT, 2), instances=3, on_first=1, on_second=1,
                         on_third=1, other_home=2, other_tag=3),
                 dict(moved_past_home="no_call_is_lost")),
        Scenario("three threads create and give up the records of two instances",
                 threads((EMIT | CONNECT, 1), (CONNECT | DISCONNECT, 1),
                         (EMIT | CONNECT | DISCONNECT, 1), instances=2, on_first=1),
                 dict(inserted_twice="one_record_for_an_instance")),
        Scenario("a handler's object is disposed of under two emissions",
                 threads((EMIT, 1), (EMIT | DISCONNECT | SWEEP, 1), (DISPOSE, 1),
                         on_first=2, watching=1),
                 dict(object_not_kept="object_lives_through_call",
                      kept_only_if_listed="object_lives_through_call",
                      object_never_dropped="object_is_freed")),
        Scenario("two threads do any two things on a list that gains and loses its index",
                 threads((ANY, 2), (ANY, 2), on_first=2, starts_indexed=1, changes_indexing=1)),
        Scenario("two threads do any two things on two instances",
                 threads((ANY, 2), (ANY, 2), instances=2, on_first=1, on_second=1), is_long=True),
    ],
}


def build_verifier(model: str, directory: Path) -> None:
    subprocess.run(["spin", "-a", HERE / f"{model}.pml"], cwd=directory, check=True)
    subprocess.run(["cc", "-O1", "-w", "-DSAFETY", "-DNOFAIR", "-DNOCOMP", "-o", "pan", "pan.c"],
                   cwd=directory, check=True)


def search(directory: Path, settings: dict[str, int], is_short: bool) -> tuple[str, int]:
    """The verdict, and how many states were visited."""
    # Clearing a large hash table would take most of a short search's time. A small one can grow.
    table = "-w17" if is_short else "-w22"
    run = subprocess.run(["./pan", "-n", "-m100000", table], cwd=directory, text=True,
                         env={name: str(value) for name, value in settings.items()},
                         stdout=subprocess.PIPE, check=False)
    stored = re.search(r"(\S+) states, stored", run.stdout)
    states = int(float(stored[1])) if stored else 0
    if violated := re.search(r"assertion violated (.+) \(at depth", run.stdout):
        return violated[1], states
    if "invalid end state (at depth" in run.stdout:
        return DEADLOCK, states
    complete = "errors: 0" in run.stdout and not re.search("too small|not completed", run.stdout)
    if complete and states >= FEWEST_STATES:
        return SOUND, states
    print(run.stdout, file=sys.stderr)
    return "no verdict", states


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", choices=MODELS)
    model = parser.parse_args().model
    if not shutil.which("spin"):
        print("1..0 # SKIP spin is not installed")
        return 77

    checks = []
    for scenario in MODELS[model]:
        if not scenario.is_long or os.environ.get("GSIGNAL_TEST_LONG") == "1":
            checks.append((scenario.name, scenario.settings, SOUND))
            checks += [(f"planted fault {fault}", scenario.settings | {fault: 1}, verdict)
                       for fault, verdict in scenario.faults.items()]

    print(f"1..{len(checks)}")
    failures = 0
    with tempfile.TemporaryDirectory() as directory:
        build_verifier(model, Path(directory))
        for number, (name, settings, expected) in enumerate(checks, 1):
            verdict, states = search(Path(directory), settings, expected != SOUND)
            if verdict == expected:
                print(f"ok {number} - {name}: {verdict}, in {states} states", flush=True)
            else:
                failures += 1
                print(f"not ok {number} - {name}: expected {expected}, got {verdict}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
