#!/usr/bin/env python3
"""Check that a command fails, and that its output has the given text.

usage: expect_report.py TEXT COMMAND...
"""

import subprocess
import sys

text, *command = sys.argv[1:]
result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                        check=False)
if result.returncode == 0 or text not in result.stdout:
    sys.exit(f"{result.stdout}exit status {result.returncode}; expected a failure with: {text}")
