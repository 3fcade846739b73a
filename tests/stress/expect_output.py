#!/usr/bin/env python3
"""Checks that a program succeeds, and that the whole of its output matches a regular expression.

usage: expect_output.py LIBRARY PROGRAM PATTERN

LIBRARY is preloaded. White space in the output counts as one space.
"""

import os
import re
import subprocess
import sys

library, program, pattern = sys.argv[1:]
environment = os.environ | {"LD_PRELOAD": library}
result = subprocess.run(
    program, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
)
if result.returncode != 0 or not re.fullmatch(pattern, " ".join(result.stdout.split())):
    sys.exit(f"{result.stdout}exit status {result.returncode}; expected 0 and: {pattern}")
