"""The discretisation between plates: the reference solutions, its order, and what must not change the answer."""
import math

import numpy as np
import pytest

from flows import TIGHT, largest_difference, solve_fields
from harness import solve
from program import values
from reference.values import DISCRETE, KINETIC

MODELS = [f"-moment_basis {basis} -moment_flux {flux}" for basis in ("local", "fixed") for flux in ("hll", "upwind")]
MIXED = ("-flow_delta 3 -wall_left_velocity -0.4 -wall_right_temperature 1.3 -wall_right_accommodation 0.7 "
         "-flow_force 0.1,0.2 -mesh_stretch 1")


@pytest.mark.parametrize("case, order", DISCRETE)
def test_the_discrete_solutions(case, order):
    result, fields = solve_fields(f"-case {case} -moment_order {order} -da_grid_x 100")
    left = result["walls"]["left"]
    found = (left["shear_stress"], left["heat_flux"], result["mass_flow_rate"], fields["T"][49:51].mean())
    assert found == pytest.approx(DISCRETE[case, order], abs=1e-6)
    assert not [note for note in result["notes"] if "stalled" in note]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("reconstruction, rate", [("linear", 2), ("constant", 1)])
def test_the_order_in_the_mesh(model, reconstruction, rate):
    """A gas under a normal force has the density of the barometric formula, and no wall layer."""
    errors = []
    for cells in (40, 80):
        _, fields = solve_fields(f"-flow_force 0.5,0 -moment_order 5 -da_grid_x {cells} -mesh_stretch 1 {model} "
                                 f"-moment_reconstruction {reconstruction} {TIGHT}")
        exact = 0.5 * np.exp(0.5 * fields["x"]) / math.expm1(0.5)
        errors.append(np.trapz(np.abs(fields["rho"] - exact), fields["x"]))
    assert math.log2(errors[0] / errors[1]) == pytest.approx(rate, abs=0.2)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("collision", ["bgk", "esbgk", "shakhov"])
def test_the_reduced_set_is_exact(model, collision):
    args = f"{MIXED} {model} -collision_type {collision} -moment_order 6 -da_grid_x 16 -snes_atol 1e-13"
    reduced, full = (solve_fields(f"{args} -moment_set {name}") for name in ("reduced", "full"))
    assert (reduced[0]["unknowns_per_cell"], full[0]["unknowns_per_cell"]) == (31, 84)
    assert largest_difference(reduced[1], full[1]) < 1e-12


@pytest.mark.parametrize("model", [MODELS[0], MODELS[3]])
def test_ranks_change_neither_the_answer_nor_the_work(model):
    runs = [solve_fields(f"{MIXED} {model} -da_grid_x 100 {TIGHT}", ranks) for ranks in (1, 2, 3)]
    for result, fields in runs[1:]:
        assert largest_difference(fields, runs[0][1]) < 1e-10
        assert abs(result["linear_iterations"] - runs[0][0]["linear_iterations"]) <= 3


@pytest.mark.parametrize("model", MODELS)
def test_mass_momentum_and_energy_balance(model):
    result, fields = solve_fields(f"{MIXED} {model} -mesh_stretch 0 -da_grid_x 30")
    left, right = result["walls"]["left"], result["walls"]["right"]
    work = 0.1 * (fields["rho"] * fields["u_x"]).mean() + 0.2 * result["mass_flow_rate"] + 0.4 * left["shear_stress"]
    assert (fields["rho"].mean(), left["mass_flux"], right["mass_flux"]) == pytest.approx((1, 0, 0), abs=1e-8)
    assert right["pressure"] - left["pressure"] == pytest.approx(0.1, abs=2e-8)
    assert right["shear_stress"] + left["shear_stress"] == pytest.approx(0.2, abs=2e-8)
    assert right["heat_flux"] + left["heat_flux"] == pytest.approx(work, abs=5e-8)
    assert max(result["balance"].values()) < 5e-8


def test_an_unconverged_run_shows_its_imbalance():
    result = solve(f"{MIXED} -newton_start 0 -snes_max_it 1", code=1)
    assert min(result["balance"]["momentum"], result["balance"]["energy"]) > 1e-4


def test_a_force_along_z_is_one_along_y_turned():
    along_y, along_z = (solve(f"-flow_delta 3 -flow_force {force} -moment_basis local -da_grid_x 20 {TIGHT}")
                        for force in ("0,0.3", "0,0,0.3"))
    assert along_z["walls"]["left"]["shear_stress_z"] == pytest.approx(0.15, abs=1e-10)
    for name in ("mass_flow_rate", "creep_coefficient"):
        assert along_z[name] == pytest.approx(along_y[name], abs=1e-10)


@pytest.mark.parametrize("model", MODELS)
def test_moving_both_walls_changes_no_stress(model):
    still, moving = (solve(f"-wall_left_velocity {u - 0.5} -wall_right_velocity {u + 0.5} -wall_left_temperature 0.8 "
                           f"{model} -da_grid_x 20 -snes_atol 1e-11") for u in (0, 3))
    assert values(moving)[:-1] == pytest.approx(values(still)[:-1], abs=1e-9)
    assert moving["mass_flow_rate"] == pytest.approx(still["mass_flow_rate"] + 3, abs=1e-9)


@pytest.mark.parametrize("basis", ["local", "fixed"])
def test_a_moving_wall_with_partial_accommodation_has_the_free_molecular_limit(basis):
    chi, speed = 0.6, 0.01
    result = solve(f"-flow_delta 1e-4 -wall_right_velocity {speed} -wall_left_accommodation {chi} "
                   f"-wall_right_accommodation {chi} -moment_basis {basis} -moment_order 40 -da_grid_x 16")
    assert result["walls"]["left"]["shear_stress"] == pytest.approx(chi / (2 - chi) * speed / math.sqrt(2 * math.pi),
                                                                    rel=5e-3)


@pytest.mark.parametrize("case, basis, low, high, bound", [
    ("couette", "local", 4, 30, 5e-4), ("couette", "fixed", 4, 30, 5e-4), ("poiseuille", "local", 4, 30, 2e-3),
    ("poiseuille", "fixed", 4, 30, 2e-3), ("couette-rarefied", "local", 6, 30, 2e-3),
    ("couette-rarefied", "fixed", 6, 60, 1e-3), ("fourier", "local", 4, 10, 3e-3), ("fourier", "fixed", 6, 60, 1e-3)])
def test_both_bases_approach_the_kinetic_values(case, basis, low, high, bound):
    def error(order, cells):
        result = solve(f"-case {case} -moment_basis {basis} -moment_order {order} -da_grid_x {cells} -mesh_stretch 1")
        found = (result["walls"]["left"]["shear_stress"], result["walls"]["left"]["heat_flux"],
                 result["mass_flow_rate"])
        return max(abs(value / true - 1) for value, true in zip(found, KINETIC[case]) if true)
    assert error(high, 160) < min(bound, error(low, 20) / 2)


def test_a_dense_gas_at_rest_under_a_normal_force_has_the_barometric_pressure():
    result = solve("-flow_force 1.0,0 -flow_delta 1000")
    assert result["walls"]["left"]["pressure"] == pytest.approx(1 / math.expm1(1), rel=1e-3)


def test_the_channel_coefficients_are_left_out_when_a_wall_drives_too():
    assert "poiseuille_coefficient" not in solve("-wall_left_velocity 0.1 -flow_force 0,1e-3 -da_grid_x 16")
