"""Runs an example, and checks that all it prints matches a pattern: test_example.py PROGRAM PATTERN."""

import re
import subprocess
import sys

program, pattern = sys.argv[1:]
output = subprocess.check_output(program, text=True, stderr=subprocess.STDOUT)
if not re.fullmatch(pattern, output):
    sys.exit(f"expected {pattern!r}, but it printed:\n{output}")
