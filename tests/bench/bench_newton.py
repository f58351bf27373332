"""The default solver between plates: its time, its growth with the mesh, and its work on 300 random flows."""
import statistics
import sys

import harness
from measure import best, megabytes, missed, report, report_speed_up

RAREFIED = "-case couette-rarefied -da_grid_x 400"


def largest_case(basis):
    args, name = f"{RAREFIED} -moment_basis {basis}", f"couette-rarefied, order 26, 400 cells, {basis} basis"
    finer = f"{args} -da_grid_x 4000"
    result, fine, memory = best(args, 5), best(finer, 5), megabytes(args)
    idle = megabytes(f"{args} -da_grid_x 4 -moment_order 3")
    report(name, result["solve_seconds"], "s", at_most=0.25)
    report("  memory", memory, "MB", at_most=150)
    report_speed_up("nmlm", result, f"{args} -snes_type nmlm", 6000, at_least=300)
    report("  4,000 cells against 400: evaluations", fine["residual_evaluations"] / result["residual_evaluations"],
           at_most=1.3)
    report("  4,000 cells against 400: time", fine["solve_seconds"] / result["solve_seconds"], at_most=13)
    report("  4,000 cells against 400: added memory", (megabytes(finer) - idle) / (memory - idle), at_most=11)


def sample():
    done = harness.run("-sample_size 300 -sample_rows", program=harness.BUILD / "tests" / "flow" / "sample",
                       timeout=3600)
    rows = [line.split() for line in done.stdout.splitlines() if line.startswith("row ")]
    counts = [int(row[3]) for row in rows if row[2] == "1"]
    report("Random flows: converged, of 300", len(counts), at_least=300)
    report("  failed checks of balance, positivity and smoothness", done.returncode, at_most=0)
    report("  needed a fall-back", sum(row[4] == "1" for row in rows))
    report("  median residual evaluations", statistics.median(counts), at_most=30)
    report("  most residual evaluations", max(counts), at_most=200)


def main():
    for case, seconds in (("couette", 0.03), ("poiseuille", 0.03), ("fourier", 0.3)):
        report(f"{case} as shipped", best(f"-case {case}", 7)["solve_seconds"], "s", at_most=seconds)
    report("couette, order 100, 200 cells, fixed basis",
           best("-case couette -moment_order 100 -moment_basis fixed")["solve_seconds"], "s", at_most=2)
    for basis in ("local", "fixed"):
        largest_case(basis)
    sample()
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
