"""Each recipe in options/solvers, and the default solver, on the Couette flow at orders 4, 10 and 26."""
import json
import os
import signal
import subprocess
import tempfile
import threading
from pathlib import Path

import harness

LIMIT_SECONDS = 60
FLOWS = (("couette", 4), ("couette", 10), ("couette-rarefied", 26))
SMALLEST = "-moment_order 3 -da_grid_x 4"


def measure(args):
    """The JSON output (None if the time ran out) and the peak resident memory in MB."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "result.json"
        child = subprocess.Popen([harness.NMLM, *args.split(), "-output", path], env=harness.ENV,
                                 stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        timer = threading.Timer(LIMIT_SECONDS, os.kill, (child.pid, signal.SIGKILL))
        timer.start()
        _, status, usage = os.wait4(child.pid, 0)
        timer.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        assert child.returncode in (0, 1, -signal.SIGKILL), args
        return json.loads(path.read_text()) if path.exists() else None, usage.ru_maxrss / 1024


def cell(args, base):
    result, memory = measure(args)
    if result is None:
        return f"over {LIMIT_SECONDS} s"
    if not result["converged"]:
        return "fails"
    return f"{result['iterations']}; {result['solve_seconds']:.3g} s; {max(memory - base, 0):.0f} MB"


def main():
    base = measure(SMALLEST)[1]
    print(f"100 cells, one core: iterations; seconds; memory above the {base:.0f} MB of the smallest run\n")
    print("| Recipe | " + " | ".join(f"{case}, order {order}" for case, order in FLOWS) + " |\n|---|---|---|---|")
    for recipe in [None, *sorted((harness.ROOT / "options" / "solvers").glob("*.opts"))]:
        options = f"-options_file {recipe}" if recipe else ""
        cells = 25 if recipe and recipe.stem == "grid-sequence" else 100
        row = [cell(f"-case {case} -moment_order {order} -da_grid_x {cells} {options}", base) for case, order in FLOWS]
        print(f"| {recipe.stem if recipe else '(default)'} | {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
