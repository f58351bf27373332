"""Each tutorial runs, frees what it allocates, and prints an answer that is known from elsewhere."""
import math

import numpy as np
import pytest

import harness
from reference.values import KINETIC, SLOW


def tutorial(name, args="", ranks=1):
    done = harness.run(f"{args} -malloc_dump", ranks, program=harness.BUILD / "tutorials" / name)
    assert done.returncode == 0 and done.stderr == "" and " bytes " not in done.stdout, done.stdout + done.stderr
    return [line.split() for line in done.stdout.splitlines()]


def named(rows):
    return {name: float(value) for name, value in rows}


@pytest.mark.parametrize("ranks", [1, 2])
def test_couette_from_c(ranks):
    values, kinetic = named(tutorial("1-couette", ranks=ranks)), KINETIC["couette"]
    assert values["shear_stress"] == pytest.approx(kinetic.shear_stress, rel=3e-3)
    assert values["heat_flux"] == pytest.approx(kinetic.heat_flux, rel=3e-3)
    assert values["middle_temperature"] == pytest.approx(kinetic.temperature, rel=3e-3)


def test_the_racers_agree():
    header, *rows = tutorial("2-race", "-moment_order 6 -da_grid_x 24")
    assert header == ["solver", "iterations", "seconds", "MB", "shear_stress"] and len(rows) == 5
    assert np.ptp([float(row[4]) for row in rows]) < 1e-6
    memory = {row[0]: float(row[3]) for row in rows}
    assert 0 < memory["nmlm"] < memory["newton-lu"]


def test_startup_goes_from_rest_to_the_steady_stress():
    rows = np.array(tutorial("3-startup")[1:], dtype=float)
    free = 0.1 / math.sqrt(2 * math.pi)
    assert len(rows) == 21
    assert rows[0, 1] == 0 and rows[0, 2] < rows[1, 2] < rows[-1, 2]
    assert rows[-1] == pytest.approx([10, SLOW["shakhov", 1].shear * free, -SLOW["shakhov", 1].shear * free], rel=1e-2)


def test_radiation_equals_discrete_ordinates():
    """P_N is the discrete-ordinate method at the N + 1 Gauss points. Here that is solved directly."""
    cells, thickness, albedo = 30, 4, 0.8
    up, one = np.eye(cells, k=1), np.eye(cells)
    mean = sum(weight / 2 * np.linalg.inv(cells / 2 * (mu * (up - up.T) + 2 * one - up - up.T) / thickness + one)
               for mu, weight in zip(*np.polynomial.legendre.leggauss(8)))
    intensity = np.linalg.solve(one - albedo * mean, mean @ np.full(cells, 1 - albedo))
    values = named(tutorial("4-radiation", f"-order 7 -albedo {albedo} -thickness {thickness} -da_grid_x {cells}"))
    assert values["emissivity"] == pytest.approx(2 * thickness * (1 - albedo) * (1 - intensity.mean()), abs=1e-6)


def test_lower_orders_accelerate_radiation():
    one, many, parallel = (named(tutorial("4-radiation", f"-da_grid_x 40 {args}", ranks))
                           for args, ranks in (("-nmlm_levels 1", 1), ("", 1), ("", 2)))
    assert many["emissivity"] == pytest.approx(one["emissivity"], abs=1e-6)
    assert parallel == pytest.approx(many, abs=1e-8)
    assert one["iterations"] > 10 * many["iterations"]


def test_radiation_with_grid_sequencing():
    sequenced = named(tutorial("4-radiation", "-da_grid_x 11 -snes_grid_sequence 2"))
    direct = named(tutorial("4-radiation", f"-da_grid_x {sequenced['cells']:.0f}"))
    assert sequenced["cells"] > 40
    assert sequenced["emissivity"] == pytest.approx(direct["emissivity"], abs=1e-6)
