"""The exit statuses of the command."""

OF_REPORT = {"certified": 0, "refuted": 1, "invalid-input": 2, "inconclusive": 3}

SUCCESS = 0
INVALID_INPUT = OF_REPORT["invalid-input"]
BUG = 70  # EX_SOFTWARE of sysexits.h

# What a shell reports for a process that the signal ended.
INTERRUPTED = 130
CLOSED_PIPE = 141
