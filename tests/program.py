"""What the tests of the program and of its files share."""
import csv
import json

from harness import run

SMALL = "-moment_order 4 -da_grid_x 16"
FLOW = f"-flow_delta 2 -wall_left_velocity -0.25 -wall_right_temperature 1.2 -flow_force 0,0.05 {SMALL}"
SQUARE = "-flow_dim 2 -moment_order 3 -da_grid_x 10 -da_grid_y 8 -flow_delta 5"
ARGON = "-gas argon -flow_length 1e-3 -flow_pressure 10 -flow_temperature 300"


def refusal(args, **kwargs):
    """The one line with which the program refuses its input, before it has solved or printed anything."""
    done = run(args, **kwargs)
    assert (done.returncode, done.stdout) == (2, ""), done.stdout + done.stderr
    lines = [line for line in done.stderr.splitlines() if kwargs.get("ranks", 1) == 1 or line.startswith("nmlm:")]
    assert len(lines) == 1 and lines[0].startswith("nmlm: "), done.stderr
    return lines[0]


def run_in(folder, args, code=0, **kwargs):
    done = run(args, cwd=folder, **kwargs)
    assert done.returncode == code, done.stdout + done.stderr
    return done


def read_json(path):
    def refuse(word):
        raise ValueError(f"{word} is not JSON")
    return json.loads(path.read_text(encoding="utf-8"), parse_constant=refuse)


def read_rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_columns(path):
    rows = read_rows(path)
    return {name: [float(row[name]) for row in rows] for name in rows[0]}


def values(result):
    """The physical values of a JSON result, as one list."""
    return [value for side in result["walls"].values() for value in side.values()] + [result["mass_flow_rate"]]
