"""Writes the tutorial's made-up model, with its saved heads, and the heads measured in a rougher twin of it.

tutorial.py FOLDER
"""

import sys
import tempfile
import zipfile
from pathlib import Path

import flopy
import numpy as np
from models import Array, run

ROWS, COLUMNS, SIZE = 20, 30, 100.0
ORIGIN = (512_000.0, 5_603_000.0)
#: Of ln K around the model's, in the twin.
VARIANCE, LENGTH = 0.5, 375.0
READING_ERROR = 0.1
GAUGES = [(4, 7), (6, 12), (3, 15), (7, 16), (5, 20), (9, 9), (9, 21), (8, 25), (11, 4), (15, 13), (16, 20), (14, 25)]


def write(folder: Path, parts: int, factor: Array | float) -> None:
    def cut(array: Array) -> Array:
        return np.kron(array, np.ones((parts, parts)))

    def cells(row: int, column: int) -> list[tuple[int, int, int]]:
        return [(0, parts * row + i, parts * column + j) for i, j in np.ndindex(parts, parts)]

    row, column = np.indices((ROWS, COLUMNS))
    course = np.round(12.5 + 1.6 * np.sin(np.arange(COLUMNS) / 3.2)).astype(int)
    active = ((row - 9.5) / 10.4) ** 4 + ((column - 15.5) / 17) ** 4 < 1
    aside = np.abs(row - course)
    simulation = flopy.mf6.MFSimulation(sim_ws=folder, verbosity_level=0)
    flopy.mf6.ModflowTdis(simulation, time_units="days")
    flopy.mf6.ModflowIms(simulation, outer_dvclose=1e-7, inner_dvclose=1e-8, outer_maximum=200)
    flow = flopy.mf6.ModflowGwf(simulation, modelname="brook")
    grid = {"nrow": parts * ROWS, "ncol": parts * COLUMNS, "delr": SIZE / parts, "delc": SIZE / parts}
    place = {"xorigin": ORIGIN[0], "yorigin": ORIGIN[1], "length_units": "meters", "crs": "EPSG:25832"}
    bottom = np.round(182 - 0.15 * column + 0.5 * aside, 1)
    flopy.mf6.ModflowGwfdis(flow, top=225.0, botm=cut(bottom), idomain=cut(active).astype(int), **grid, **place)
    flopy.mf6.ModflowGwfic(flow, strt=210.0)
    flopy.mf6.ModflowGwfnpf(flow, icelltype=1, k=factor * cut(np.select([aside <= 3, aside <= 8], [18.0, 10.0], 6.0)))
    flopy.mf6.ModflowGwfrcha(flow, recharge=5e-4)
    stages = np.round(208 - 0.17 * np.arange(COLUMNS), 2)
    river = [(at, stages[j], 250 / parts**2, stages[j] - 1.5) for j in range(COLUMNS) for at in cells(course[j], j)]
    flopy.mf6.ModflowGwfriv(flow, stress_period_data=river, pname="brook")
    outlet = [(at, 203.0, 60 / parts**2) for i in np.flatnonzero(active[:, -1]) for at in cells(i, COLUMNS - 1)]
    flopy.mf6.ModflowGwfghb(flow, stress_period_data=outlet, pname="outlet")
    pumps = [((8, 18), -800, "waterworks"), ((16, 8), -150, "dairy")]
    wells = [(at, rate / parts**2, name) for place, rate, name in pumps for at in cells(*place)]
    flopy.mf6.ModflowGwfwel(flow, stress_period_data=wells, boundnames=True)
    flopy.mf6.ModflowGwfoc(flow, head_filerecord="brook.hds", saverecord=[("HEAD", "ALL")])
    simulation.write_simulation(silent=True)
    run(folder)


def log_deviations(parts: int, rng: np.random.Generator) -> Array:
    """A Matern field of smoothness 1.5, as a sum of waves whose wave numbers have Student's law."""
    modes = 2000
    waves = rng.normal(size=(2, modes)) / np.sqrt(rng.chisquare(3, modes) / 3) / LENGTH
    down, across = np.indices((parts * ROWS, parts * COLUMNS)) * SIZE / parts
    phases = rng.uniform(0, 2 * np.pi, modes)
    field: Array = sum(np.cos(kx * across + ky * down + phase) for kx, ky, phase in zip(*waves, phases, strict=True))
    return np.sqrt(2 * VARIANCE / modes) * field


def main(target: Path) -> None:
    parts, rng = 9, np.random.default_rng(7)
    with tempfile.TemporaryDirectory() as scratch:
        model, twin = Path(scratch, "model"), Path(scratch, "twin")
        write(model, 1, 1.0)
        with zipfile.ZipFile(target / "brook.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for file in sorted(model.iterdir()):
                if file.suffix not in (".lst", ".grb"):
                    archive.write(file, f"brook/{file.name}")
        write(twin, parts, np.exp(log_deviations(parts, rng)))
        heads = flopy.utils.HeadFile(twin / "brook.hds").get_data()[0][parts // 2 :: parts, parts // 2 :: parts]
    lines = ["Well,Easting,Northing,Head (m),Error (m)"]
    for number, (row, column) in enumerate(GAUGES, 1):
        x, y = ORIGIN[0] + SIZE * (column + 0.5), ORIGIN[1] + SIZE * (ROWS - row - 0.5)
        reading = heads[row, column] + rng.normal(0, READING_ERROR)
        lines.append(f"P{number},{x:.0f},{y:.0f},{reading:.2f},{READING_ERROR}")
    (target / "heads.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
