"""The program as a whole: its start-up, and the sweep that shows the Knudsen minimum."""
import os
import statistics
import time

from harness import solve

# What a user's shell has: the program must make its own start fast.
PLAIN = {name: value for name, value in os.environ.items() if not name.startswith(("OMPI_", "HWLOC_", "OPENBLAS_"))}
SWEEP = "-flow_force 0,1e-4 -accuracy 1e-3 -sweep flow_delta=0.1:100:20log"


def timed(args, repeats):
    """The median wall time of a whole run, and its result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = solve(args, env=PLAIN)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def main():
    print(f"{'Whole run, start-up included':<58}{'seconds':>9}{'solving':>9}{'target':>8}")
    for args in ("-case couette", "-case couette -ksp_gmres_restart 40"):
        seconds, result = timed(args, 7)
        print(f"{args:<58}{seconds:>9.3f}{result['solve_seconds']:>9.3f}{0.3:>8}")
    seconds, sweep = timed(SWEEP, 1)
    solving = sum(point["solve_seconds"] for point in sweep["points"])
    print(f"{'Knudsen minimum: 20 values of delta, to 1e-3':<58}{seconds:>9.3f}{solving:>9.3f}{10:>8}")
    lowest = min(sweep["points"], key=lambda point: point["poiseuille_coefficient"])
    print(f"The least G_P is {lowest['poiseuille_coefficient']:.4f}, at delta {lowest['delta']:.3g} (expected near 1).")


if __name__ == "__main__":
    main()
