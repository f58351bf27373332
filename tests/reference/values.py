"""Figures to test against. None of them comes from nmlm. Names and signs are those of the JSON output.

The iteration counts marked "paper" are from Hu and Hu, arXiv:1808.05472. The other figures, and the profiles in
kinetic-*.csv, come from the separate scalar moment code and discrete-velocity codes that were written to design nmlm.
Their BGK shear agrees to six digits with Barichello et al. (2001), and their BGK heat flux to five with Thomas et al.
(1973). v0 is sqrt(2 R T0).
"""
import csv
from collections import namedtuple
from pathlib import Path

# The left wall's shear stress and heat flux, the mass flow rate, and the temperature at mid-gap.
Values = namedtuple("Values", "shear_stress heat_flux mass_flow_rate temperature")

# (case, order): the discrete scheme with the local basis and the HLL flux on 100 uniform cells, good to 1e-6.
# The temperature is the mean of the two middle cells.
DISCRETE = {
    ("couette", 4): Values(0.0982893, 0.0618092, 0, 1.0702508),
    ("couette", 5): Values(0.0988508, 0.0621623, 0, 1.0738624),
    ("couette", 10): Values(0.0980245, 0.0616427, 0, 1.0726942),
    ("couette-rarefied", 26): Values(0.3463544, 0.2178050, 0, 1.1076178),
    ("poiseuille", 10): Values(0.1277500, 0.0592041, 0.4634371, 1.0488790),
    ("fourier", 10): Values(0, 0.1369603, 0, 0.6809716),
}

# The kinetic equation itself, by discrete velocities on 961 points, good to about 1e-4.
KINETIC = {
    "couette": Values(0.097924, 0.061580, 0, 1.07370),
    "couette-rarefied": Values(0.345614, 0.217339, 0, 1.10929),
    "poiseuille": Values(0.12775, 0.05955, 0.46617, 1.04995),
    "fourier": Values(0, 0.13663, 0, 0.67404),
}

# (model, delta): slow flows between diffuse plates, with relative speed U, temperature difference dT and force F.
#   shear = shear stress / (p0 U / (sqrt(pi) v0))      heat = heat flux / (p0 v0 dT / (sqrt(pi) T0))
#   poiseuille = G_P = 2 mean(u) / (v0 X)              creep = G_T = -2 mean(q_y) / (p0 v0 X),  X = F L / (R T0)
Slow = namedtuple("Slow", "shear heat poiseuille creep")
SLOW = {
    ("bgk", 0.1): Slow(0.925797, 0.935159, 2.0327, 0.6949),
    ("bgk", 1): Slow(0.600729, 0.640853, 1.5387, 0.2949),
    ("bgk", 10): Slow(0.147312, 0.175788, 2.7686, 0.0661),
    ("shakhov", 0.1): Slow(0.925789, 0.948504, 2.0395, 0.7327),
    ("shakhov", 1): Slow(0.600543, 0.709234, 1.5536, 0.3655),
    ("shakhov", 10): Slow(0.147259, 0.238993, 2.7799, 0.0981),
}

# The velocity slip and temperature jump coefficients of a diffuse wall.
SLIP = {"bgk": 1.016191, "shakhov": 1.018372}
JUMP = {"bgk": 1.302716, "shakhov": 1.954073}

# delta: slow BGK flows in a square with diffuse walls, good to about 0.3%. The cavity's lid moves at U.
#   drag = D = |mean shear on the lid| v0 / (p0 U)     vortex = G = integral of |u_x(1/2, y)| dy / (U L)
#   duct = 2 mean(u_z) / (v0 X)
Square = namedtuple("Square", "drag vortex duct")
SQUARE = {1: Square(0.635, 0.1046, 0.768), 10: Square(0.419, 0.1447, 1.317)}

# (case, orders): iterations of the multi-level solver on 100 cells, in the paper and in the scalar code at CFL 0.45.
# The paper states neither its CFL number nor its norm, so only ratios to the one-level count can be compared.
Iterations = namedtuple("Iterations", "paper prototype")
ITERATIONS = {
    ("couette", (4,)): Iterations(9484, 11554),
    ("couette", (4, 3)): Iterations(1052, 1297),
    ("couette", (4, 2)): Iterations(834, 1032),
    ("couette", (5,)): Iterations(9595, 11656),
    ("couette", (5, 4, 3)): Iterations(668, 822),
    ("couette", (10,)): Iterations(15692, 19086),
    ("couette", (10, 5)): Iterations(1430, 1753),
    ("couette", (10, 5, 3)): Iterations(864, 1092),
    ("couette", (10, 8, 6, 4, 2)): Iterations(560, 731),
    ("poiseuille", (4,)): Iterations(15676, 18917),
    ("poiseuille", (4, 2)): Iterations(1388, 1682),
    ("fourier", (10,)): Iterations(34887, 25446),
    ("fourier", (10, 5, 3)): Iterations(1870, 1538),
}


def kinetic_profile(case):
    """The kinetic solution of a case as {column: values}, at points from x = 0 to x = 1."""
    with open(Path(__file__).with_name(f"kinetic-{case}.csv"), newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: [float(row[name]) for row in rows] for name in rows[0]}
