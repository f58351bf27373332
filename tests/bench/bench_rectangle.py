"""The default solver in 2D, on the cavity at delta 10 and order 5: against Heun, on finer meshes, and in parallel."""
import re
import sys

import harness
from measure import best, megabytes, missed, report, report_speed_up
from program import values


def cavity(cells):
    return f"-case cavity -da_grid_x {cells} -da_grid_y {cells}"


def traffic(cells, ranks=4):
    """The work and the messages of a whole solve, from PETSc's log."""
    log = harness.run(f"{cavity(cells)} -log_view", ranks, timeout=3600).stdout

    def largest(name):
        return float(re.search(rf"(?m)^{re.escape(name)}: +(\S+)", log)[1])
    report(f"On {ranks} ranks, {cells} x {cells} cells: operations for each cell",
           largest("Flops") * ranks / cells**2 / 1e6,
           "M")
    report("  messages from each rank", largest("MPI Msg Count"))
    report("  bytes sent for each cell on a rank's border", largest("MPI Msg Len (bytes)") / cells / 1e3, "kB")
    report("  reductions", largest("MPI Reductions"))


def main():
    first = best(cavity(64), 9)
    report("Cavity, 64 x 64 cells", first["solve_seconds"], "s", at_most=3)
    report("  linear iterations", first["linear_iterations"])
    report_speed_up("Heun alone", first, f"{cavity(64)} -nmlm_levels 1", 7000, at_least=30)
    two, four = best(cavity(64), 9, ranks=2), best(cavity(64), 1, ranks=4)
    report("  speed-up on 2 ranks", first["solve_seconds"] / two["solve_seconds"], at_least=1.6)
    report("  largest change of a value on 2 ranks, in units of 1e-10",
           1e10 * max(abs(a - b) for a, b in zip(values(first), values(two))), at_most=100)
    report("  linear iterations on 4 ranks against 1", four["linear_iterations"] / first["linear_iterations"],
           at_most=1.3)
    traffic(64)
    previous = first
    for cells in (128, 256):
        result = best(cavity(cells), 1)
        report(f"Cavity, {cells} x {cells} cells", result["solve_seconds"], "s")
        report("  linear iterations against the mesh before",
               result["linear_iterations"] / previous["linear_iterations"], at_most=1.3)
        report("  memory for each cell", 1e3 * megabytes(cavity(cells)) / cells**2, "kB")
        previous = result
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
