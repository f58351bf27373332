"""The residual on 200 cells, with the widest vectors against one lane. The targets are for the paper's kernels."""
import sys

import harness
from measure import missed, report


def main():
    times = {}
    for line in harness.run([], program=harness.BUILD / "tests" / "bench" / "kernels").stdout.splitlines():
        basis, order, lanes, microseconds = line.split()
        times.setdefault((basis, order), {})[int(lanes)] = float(microseconds)
    for (basis, order), by_lanes in times.items():
        widest, name = max(by_lanes), f"Residual, {basis} basis, order {order}"
        report(f"{name}, {widest} lanes, per cell", by_lanes[widest], "us", at_most=0.4 if order == "10" else None)
        report(f"{name}, speed-up over 1 lane", by_lanes[1] / by_lanes[widest],
               at_least=3 if basis == "local" else None)
    return bool(missed) or not times


if __name__ == "__main__":
    sys.exit(main())
