"""Independent solutions of the flow between plates. They share no code and no discretisation with nmlm.

Each takes a Plates and returns {JSON field: value}, in nmlm's dimensionless units.
"""
from dataclasses import dataclass

import numpy as np
from scipy.integrate import quad, solve_bvp

from reference.values import JUMP, SLIP


@dataclass(frozen=True)
class Plates:
    """Pairs are (left, right). The force is along y, and the normal force along x."""
    delta: float
    model: str = "shakhov"
    velocity: tuple = (0, 0)
    temperature: tuple = (1, 1)
    accommodation: tuple = (1, 1)
    force: float = 0
    normal_force: float = 0
    index: float = 0.5

    @property
    def prandtl(self):
        return 1 if self.model == "bgk" else 2 / 3

    def options(self):
        words = [f"-flow_delta {self.delta!r} -collision_type {self.model} -gas_viscosity_index {self.index}"]
        if self.force or self.normal_force:
            words.append(f"-flow_force {self.normal_force!r},{self.force!r}")
        for name, plain in (("velocity", 0), ("temperature", 1), ("accommodation", 1)):
            words += [f"-wall_{side}_{name} {value!r}" for side, value in zip(("left", "right"), getattr(self, name))
                      if value != plain]
        return " ".join(words)


def named(shear, heat, flow_rate):
    return {"walls.left.shear_stress": shear[0], "walls.right.shear_stress": shear[1],
            "walls.left.heat_flux": heat[0], "walls.right.heat_flux": heat[1], "mass_flow_rate": flow_rate}


def anderson(step, x, tolerance=1e-9, depth=30):
    """The fixed point of step."""
    images, residuals = [], []
    for _ in range(500):
        images.append(step(x))
        residuals.append(images[-1] - x)
        if np.abs(residuals[-1]).max() < tolerance:
            return x
        images, residuals = images[-depth:], residuals[-depth:]
        x = images[-1]
        if len(images) > 3:
            mix = np.linalg.lstsq(np.diff(residuals, axis=0).T, residuals[-1], rcond=1e-13)[0]
            x = x - mix @ np.diff(images, axis=0)
    raise RuntimeError("the reference solver did not converge")


class Characteristics:
    """Integrates the kinetic equation exactly along x, with f^E linear between points.

    v_x has Gauss-Legendre nodes in its cube root. v_y has a uniform grid, and is Fourier transformed, which makes the
    force an imaginary collision rate. v_z is integrated out, leaving the density and the v_z^2 moment.
    Arrays are [x, 2 moments of v_z, v_x, v_y].
    """

    def __init__(self, plates, cells, speeds):
        self.plates = plates
        spread = np.ptp(plates.velocity)
        wide = np.sqrt(max(plates.temperature) + spread**2 / 12)
        self.x = (1 - np.cos(np.linspace(0, np.pi, cells + 1))) / 2
        nodes, weights = np.polynomial.legendre.leggauss(speeds)
        self.speed = 7.5 * wide * ((nodes + 1) / 2)**3
        self.dvy = (0.53 if plates.force else 0.9) * np.sqrt(min(plates.temperature))
        tail = 20 * plates.force / plates.delta
        self.vx = np.concatenate([self.speed, -self.speed])[:, None]
        self.vy = np.arange(min(plates.velocity) - 6.5 * wide, max(plates.velocity) + 6.5 * wide + tail, self.dvy)
        self.weight = np.tile(1.5 * self.speed / ((nodes + 1) / 2) * weights * self.dvy, 2)[:, None]
        self.wavenumber = 2 * np.pi * np.fft.rfftfreq(len(self.vy), self.dvy)
        self.halves = slice(0, speeds), slice(speeds, None)
        self.f = None

    def equilibrium(self, fields):
        rho, ux, uy, temperature, sxx, sxy, syy, qx, qy = (row[:, None, None] for row in fields)
        stress = (1 - 1 / self.plates.prandtl) / rho if self.plates.model == "esbgk" else 0
        xx, xy, yy = temperature + stress * sxx, stress * sxy, temperature + stress * syy
        cx, cy, determinant = self.vx - ux, self.vy - uy, xx * yy - xy**2
        square = (yy * cx**2 - 2 * xy * cx * cy + xx * cy**2) / determinant
        gauss = rho / (2 * np.pi * np.sqrt(determinant)) * np.exp(-square / 2)
        heat = (1 - self.plates.prandtl) * (self.plates.model == "shakhov")
        skew = heat * (cx * qx + cy * qy) / (5 * rho * temperature**2)
        return np.stack([gauss * (1 + skew * (square - 4)),
                         gauss * (3 * temperature - xx - yy) * (1 + skew * (square - 2))], axis=1)

    def sum(self, values):
        return (values * self.weight).sum(axis=(-2, -1))

    def fields(self, f):
        g, h = f[:, 0] * self.weight, f[:, 1] * self.weight
        rho = g.sum(axis=(1, 2))
        ux, uy = g.sum(axis=2) @ self.vx[:, 0] / rho, g.sum(axis=1) @ self.vy / rho
        cx, cy = (np.vander(c.ravel(), 4, True).reshape(len(rho), -1, 4)
                  for c in (self.vx[:, 0] - ux[:, None], self.vy - uy[:, None]))
        m, z = (np.moveaxis(cx.transpose(0, 2, 1) @ part @ cy, 0, -1) for part in (g, h))
        p = (m[2, 0] + m[0, 2] + z[0, 0]) / 3
        return np.array([rho, ux, uy, p / rho, m[2, 0] - p, m[1, 1], m[0, 2] - p,
                         (m[3, 0] + m[1, 2] + z[1, 0]) / 2, (m[2, 1] + m[0, 3] + z[0, 1]) / 2])

    def emission(self, side):
        """What a wall emits diffusely for each unit of mass that strikes it."""
        wall = np.array([1, 0, self.plates.velocity[side], self.plates.temperature[side], 0, 0, 0, 0, 0.])
        f = self.equilibrium(wall[:, None])[0]
        return np.fft.rfft(f[:, self.halves[side]]) * 2 / self.sum(abs(self.vx) * f[0])

    def transport(self, fields, struck):
        plates, (right, left) = self.plates, self.halves
        nu = np.sqrt(2) * plates.delta * fields[0] * fields[3]**(1 - plates.index)
        nu *= plates.prandtl if plates.model == "esbgk" else 1
        rate = nu[:, None, None] + 1j * plates.force * self.wavenumber
        source = np.fft.rfft(self.equilibrium(fields)) * (nu[:, None, None] / rate)[:, None]
        depth = ((rate[1:] + rate[:-1]) / 2 * np.diff(self.x)[:, None, None] / self.speed[:, None])[:, None]
        decay, mean = np.exp(-depth), -np.expm1(-depth) / depth
        f = np.zeros_like(source)
        for half, order in ((right, slice(None)), (left, slice(None, None, -1))):
            g, s = f[order, :, half], source[order, :, half]
            gain = (1 - mean[order]) * s[1:] + (mean - decay)[order] * s[:-1]
            for i, share in enumerate(decay[order]):
                g[i + 1] = share * g[i] + gain[i]
        # Sum the specular reflections, then add what enters at the walls.
        through, mirror = decay.prod(axis=0), [1 - chi for chi in plates.accommodation]
        once = [mirror[side] * leaving + plates.accommodation[side] * struck[side] * self.emission(side)
                for side, leaving in enumerate((f[0, :, left], f[-1, :, right]))]
        for side, (half, order) in enumerate(((right, slice(None)), (left, slice(None, None, -1)))):
            entering = (once[side] + mirror[side] * through * once[1 - side]) / (1 - np.prod(mirror) * through**2)
            f[order, :, half] += entering * np.concatenate([np.ones_like(decay[:1]), decay[order].cumprod(axis=0)])
        return np.fft.irfft(f, len(self.vy))

    def step(self, unknowns):
        f = self.transport(unknowns[2:].reshape(9, -1), unknowns[:2])
        self.f = f / np.trapz(self.sum(f[:, 0]), self.x)
        struck = [self.sum(np.maximum(sign * self.vx, 0) * self.f[end, 0]) for sign, end in ((-1, 0), (1, -1))]
        return np.concatenate([struck, self.fields(self.f).ravel()])

    def solve(self):
        fields = np.zeros((9, len(self.x)))
        fields[[0, 2, 3]] = np.array([[1], [np.mean(self.plates.velocity)], [np.mean(self.plates.temperature)]])
        unknowns = anderson(self.step, np.concatenate([[0.4, 0.4], fields.ravel()]))
        rho, _, uy, _, _, sxy, _, qx, _ = unknowns[2:].reshape(9, -1)
        outwards, ends = np.array([-1, 1]), [0, -1]
        heat = qx[ends] + sxy[ends] * (uy[ends] - self.plates.velocity)
        return np.concatenate([outwards * sxy[ends], outwards * heat, [np.trapz(rho * uy, self.x)]])


def kinetic(plates, cells=40, speeds=28):
    """Discrete velocities on two meshes, extrapolated. For delta up to about 10, without a normal force."""
    coarse, fine = (Characteristics(plates, n, speeds).solve() for n in (cells, 2 * cells))
    limit = fine + (fine - coarse) / 3
    return named(limit[0:2], limit[2:4], limit[4])


def slip_coefficients(model, accommodation, delta=8):
    """The velocity slip and temperature jump coefficients, from slow flows whose Knudsen layers barely overlap."""
    if accommodation == 1:
        return SLIP[model], JUMP[model]
    small = 1e-3
    plates = Plates(delta, model, (0, small), (1 - small / 2, 1 + small / 2), (accommodation, accommodation))
    values, viscosity = kinetic(plates), 1 / (np.sqrt(2) * delta)
    heat = (values["walls.left.heat_flux"] - values["walls.right.heat_flux"]) / 2
    return (delta / 2 * (viscosity * small / values["walls.left.shear_stress"] - 1),
            delta / 2 * (2.5 * viscosity / plates.prandtl * small / heat - 1))


def navier_stokes(plates):
    """The compressible Navier-Stokes equations with slip and jump. Their relative error is about 10 / delta^2."""
    coefficients = {chi: slip_coefficients(plates.model, chi) for chi in set(plates.accommodation)}

    def slopes(_, y, pressure):
        u, temperature, stress, heat = y[:4]  # the last two are times sqrt(2) delta
        viscosity, rho = temperature**plates.index, pressure[0] / temperature
        return np.array([-stress / viscosity, -heat * plates.prandtl / (2.5 * viscosity),
                         rho * plates.force * np.sqrt(2) * plates.delta, stress**2 / viscosity, rho, rho * u])

    def walls(left, right, pressure):
        conditions = [left[4], left[5], right[4] - 1]
        for side, y in enumerate((left, right)):
            path = (1 - 2 * side) * y[1]**(plates.index + 0.5) / (plates.delta * pressure[0])
            slip, jump = coefficients[plates.accommodation[side]]
            slope = slopes(0, y, pressure)
            conditions += [y[0] - plates.velocity[side] - slip * path * slope[0],
                           y[1] - plates.temperature[side] - jump * path * slope[1]]
        return np.array(conditions)

    x = np.linspace(0, 1, 101)
    start = np.array([np.interp(x, (0, 1), ends) for ends in (plates.velocity, plates.temperature, *[(0, 0)] * 4)])
    solution = solve_bvp(slopes, walls, x, start, p=[np.mean(plates.temperature)], tol=1e-7, max_nodes=20000)
    assert solution.success, solution.message
    u, _, stress, heat, _, flow_rate = solution.y[:, [0, -1]]
    outwards = np.array([-1, 1]) / (np.sqrt(2) * plates.delta)
    return named(outwards * stress, outwards * (heat + stress * (u - plates.velocity)), flow_rate[1])


def free_molecular(plates):
    """No collisions, diffuse walls, and a force towards the right wall only, which turns the slower molecules back."""
    (cold, hot), force, speed = plates.temperature, plates.normal_force, np.ptp(plates.velocity)
    assert plates.accommodation == (1, 1) and not plates.force and force >= 0

    def residence(temperature, side):
        """The mass in the gap for each unit of flux that a wall emits."""
        def flight(v):
            arrival = v * v + (2 - 4 * side) * force
            return 2 / (v + np.sqrt(arrival)) if arrival > 0 else 2 * v / force
        return quad(lambda v: flight(v) * v / temperature * np.exp(-v * v / (2 * temperature)), 0,
                    12 * np.sqrt(temperature), points=[np.sqrt(2 * force)])[0]

    masses = np.array([residence(cold, 0), residence(hot, 1) * np.exp(force / hot)])
    flux = 1 / masses.sum()  # that crosses the gap each way
    shear = flux * (plates.velocity[1] - plates.velocity[0])
    heat = [flux * (2 * sign * (hot - cold) + speed**2 / 2) for sign in (1, -1)]
    return named((shear, -shear), heat, flux * masses @ plates.velocity)
