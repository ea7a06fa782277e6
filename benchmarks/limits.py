"""How long after its time limit, or after Ctrl-C or SIGTERM, each command's process ends, on real.tsv."""

import random
import signal
import subprocess
import sys
import time
from pathlib import Path

from common import Run, Store, options, print_table, read_table, short_name

# A limit counts from when the graph has been read, so the command is made to say when that is.
COMMAND = """
import os, stabcut.cli, stabcut.cli.common as common
load = common.load_graph
common.load_graph = lambda *arguments: (load(*arguments), os.write(1, b"read\\n"))[0]
stabcut.cli.main()
"""
# Each command with its limits. `explain` has its limit twice: for the LP, and for the facet test.
LIMITS = {
    "solve": (1, 5, 20),
    "bound": (1, 5, 20),
    "solve --cover": (1,),
    "solve --clique": (1,),
    "bound --clique": (1,),
    "bound --method strengthened": (1,),
    "explain": (1,),
}
LATEST_SIGNAL = 3


def overrun(command: str, path: Path, seconds: float, number: int | None) -> Run:
    """With a signal's number, that is sent after so many seconds, and there is no limit."""
    line = [
        sys.executable,
        "-c",
        COMMAND,
        *command.split(),
        str(path),
        "--time-limit",
        str(600 if number else seconds),
    ]
    line += [] if command == "explain" else ["--threads", "1"]
    with subprocess.Popen(
        line,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        due = time.perf_counter() + seconds * (2 if command == "explain" and not number else 1)
        try:
            process.communicate(timeout=seconds if number else None)
        except subprocess.TimeoutExpired:
            process.send_signal(number)
            process.communicate()
    return {"seconds": max(0.0, time.perf_counter() - due), "exit": process.returncode}


if __name__ == "__main__":
    arguments = options(__doc__).parse_args()
    store, lines = Store(arguments, "limits"), []
    for command, limits in LIMITS.items():
        for limit in (*limits, "signal"):
            runs = {}
            for row in read_table("real", arguments.data):
                name, path = short_name(row["file"]), arguments.data / row["file"]
                draw = random.Random(f"{command} {name}")
                how = (draw.uniform(0, LATEST_SIGNAL), draw.choice((signal.SIGINT, signal.SIGTERM)))
                if run := store.get(
                    f"{name} {command}, {limit}",
                    overrun,
                    command,
                    path,
                    *(how if limit == "signal" else (limit, None)),
                ):
                    runs[name] = run["seconds"]
            if runs:
                lines.append([f"`{command}`", limit, len(runs), max(runs.values()), max(runs, key=runs.get)])
    print_table(["Command", "Limit, s", "Files", "Largest overrun, s", "On"], lines)
