"""Random one-layer MODFLOW 6 models, which FloPy writes with each cell cut into equal parts."""

import os
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import flopy
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Cell = tuple[int, int]


@dataclass
class Model:
    widths: Array
    heights: Array
    #: By FloPy's names: top, botm, idomain, icelltype, k, k22, strt and recharge.
    arrays: dict[str, Array]
    #: For chd, wel, riv, drn and ghb: each cell with its values.
    lists: dict[str, list[tuple[Cell, list[float]]]]
    barriers: list[tuple[Cell, Cell, float]] = field(default_factory=list)
    place: dict[str, float] = field(default_factory=dict)
    #: How the files are written, which changes no head.
    style: set[str] = field(default_factory=set)
    closure: float = 1e-8


#: Which of a list's values is that of the whole cell.
WHOLE = {"wel": 0, "riv": 1, "drn": 1, "ghb": 1}


def random_model(seed: int) -> Model:
    rng = np.random.default_rng(seed)
    rows, columns = (int(count) for count in rng.integers(6, 15, 2))
    size, day = float(rng.choice([5.0, 80.0, 400.0])), float(rng.choice([1.0, 86400.0]))
    is_even = rng.random() < 0.5
    widths, heights = (
        size * (np.full(count, rng.uniform(0.6, 1.5)) if is_even else rng.uniform(0.4, 2, count))
        for count in (columns, rows)
    )
    shape, base = (rows, columns), float(rng.choice([-60.0, 0.0, 700.0]))
    k = np.exp(rng.normal(1.5, 0.7, shape)) / day
    active = np.ones(shape)
    active[: rng.integers(0, 3), : rng.integers(0, 3)] = 0
    active[rows - 2, columns - 3] = rng.random() < 0.5
    bottom = base + rng.uniform(0, 5, shape)
    arrays = {
        "top": base + rng.uniform(16, 30, shape),
        "botm": bottom,
        "idomain": active,
        "icelltype": [np.zeros(shape), np.ones(shape), rng.integers(0, 2, shape) * 1.0][rng.integers(3)],
        "k": k,
        "k22": k * [1.0, rng.uniform(0.2, 3), rng.uniform(0.3, 2, shape)][rng.integers(3)],
        "strt": np.full(shape, base + 22),
        "recharge": rng.uniform(0, 2, shape) / day / size**2,
    }

    def cells(count: int) -> list[Cell]:
        chosen = rng.choice(np.flatnonzero(active), count, replace=False)
        return [(int(cell) // columns, int(cell) % columns) for cell in chosen]

    def bed() -> float:
        return float(10 ** rng.uniform(0, 2.3)) / day

    stages = base + 21 - 3 * np.arange(columns) / columns
    lists: dict[str, list[tuple[Cell, list[float]]]] = {
        "chd": [((row, columns - 1), [base + 17]) for row in range(rng.integers(0, rows))],
        "riv": [((3, j), [stages[j], bed(), stages[j] - rng.uniform(0.1, 2)]) for j in range(columns)],
        "ghb": [(cell, [base + rng.uniform(17, 23), bed()]) for cell in cells(int(rng.integers(1, 6)))],
        "drn": [(cell, [base + rng.uniform(17, 22), bed()]) for cell in cells(int(rng.integers(0, 6)))],
        "wel": [(cell, [rng.uniform(-60, 20) / day]) for cell in cells(int(rng.integers(0, 4)))],
    }
    barriers = []
    if rng.random() < 0.4:
        tightness = float(10 ** rng.uniform(-2, 0.5)) * 5 / size / day
        barriers = [((row, 2), (row, 3), tightness) for row in range(2, rows - 3)]
        barriers += [((4, j), (5, j), tightness) for j in range(columns - 5, columns - 3)]
    place = {"xorigin": rng.uniform(0, 6e5), "yorigin": rng.uniform(0, 6e6)} if rng.random() < 0.7 else {}
    place |= {"angrot": rng.uniform(-180, 180)} if rng.random() < 0.4 else {}
    styles = ["external", "binary", "names", "multiplier", "ratio", "recharge list"]
    return Model(widths, heights, arrays, lists, barriers, place, {one for one in styles if rng.random() < 0.4})


def load_model(folder: Path) -> Model:
    """One with CHD, RIV, WEL and RCHA, as Freyberg's is."""
    flow = flopy.mf6.MFSimulation.load(sim_ws=folder, verbosity_level=0).get_model()
    owners = {"top": "dis", "botm": "dis", "idomain": "dis", "icelltype": "npf", "k": "npf", "strt": "ic"}
    arrays = {key: np.squeeze(getattr(flow.get_package(owner), key).array) for key, owner in owners.items()}
    arrays |= {"k22": arrays["k"], "recharge": np.squeeze(flow.rcha.recharge.array)}
    tables = {kind: flow.get_package(kind).stress_period_data.get_data(0) for kind in ("chd", "riv", "wel")}
    lists = {kind: [(row[0][1:], list(row)[1:]) for row in table] for kind, table in tables.items()}
    return Model(flow.dis.delr.array, flow.dis.delc.array, arrays, lists)


def add_lists(flow: Any, model: Model, parts: int) -> None:
    has_names, is_multiplied = "names" in model.style and "binary" not in model.style, "multiplier" in model.style
    for kind, entries in model.lists.items():
        rows, factor = [], 4.0 if is_multiplied and kind in WHOLE else 1.0
        for number, ((row, column), values) in enumerate(entries):
            own = [value / parts**2 / factor if k == WHOLE.get(kind) else value for k, value in enumerate(values)]
            extra = [factor] * is_multiplied + [f"{kind} {number // 3}"] * has_names
            rows += [((0, parts * row + i, parts * column + j), *own, *extra) for i, j in np.ndindex(parts, parts)]
        options = {"auxiliary": ["times"], "auxmultname": "times"} if is_multiplied else {}
        if rows:
            getattr(flopy.mf6, f"ModflowGwf{kind}")(flow, stress_period_data=rows, boundnames=has_names, **options)
    faces = []
    for (row, column), (next_row, next_column), tightness in model.barriers:
        for k in range(parts):
            i, j = (parts * next_row, parts * column + k) if next_row > row else (parts * row + k, parts * next_column)
            faces.append(((0, i - (next_row - row), j - (next_column - column)), (0, i, j), tightness))
    if faces:
        flopy.mf6.ModflowGwfhfb(flow, stress_period_data=faces)


def write(model: Model, parts: int, folder: Path) -> None:
    cut = {key: np.kron(array, np.ones((parts, parts))) for key, array in model.arrays.items()}
    simulation = flopy.mf6.MFSimulation(sim_ws=folder, verbosity_level=0)
    flopy.mf6.ModflowTdis(simulation)
    closure = {"outer_dvclose": model.closure, "inner_dvclose": model.closure / 10, "rcloserecord": "1e-6 strict"}
    flopy.mf6.ModflowIms(simulation, outer_maximum=500, inner_maximum=100, relaxation_factor=0.97, **closure)
    flow = flopy.mf6.ModflowGwf(simulation, modelname="model")
    widths, heights = (np.repeat(sizes / parts, parts) for sizes in (model.widths, model.heights))
    layer = {"top": cut["top"], "botm": cut["botm"], "idomain": cut["idomain"].astype(int)}
    flopy.mf6.ModflowGwfdis(
        flow, nrow=len(heights), ncol=len(widths), delr=widths, delc=heights, **layer, **model.place
    )
    flopy.mf6.ModflowGwfic(flow, strt=cut["strt"])
    is_ratio = "ratio" in model.style
    k22 = cut["k22"] / cut["k"] if is_ratio else cut["k22"]
    flopy.mf6.ModflowGwfnpf(flow, icelltype=cut["icelltype"].astype(int), k=cut["k"], k22=k22, k22overk=is_ratio)
    if "recharge list" in model.style:
        rain = [((0, i, j), cut["recharge"][i, j]) for i, j in np.argwhere(cut["idomain"])]
        flopy.mf6.ModflowGwfrch(flow, stress_period_data=rain)
    else:
        flopy.mf6.ModflowGwfrcha(flow, recharge=cut["recharge"])
    add_lists(flow, model, parts)
    flopy.mf6.ModflowGwfoc(flow, head_filerecord="model.hds", saverecord=[("HEAD", "ALL")])
    if model.style & {"external", "binary"}:
        simulation.set_all_data_external(external_data_folder="data", binary="binary" in model.style)
    simulation.write_simulation(silent=True)


def run(folder: Path) -> float:
    """The seconds that the program in MF6, or mf6 on the PATH, takes."""
    start = time.perf_counter()
    subprocess.run([os.environ.get("MF6", "mf6")], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def mean_heads(folder: Path, parts: int) -> Array:
    """Over each of the uncut cells."""
    heads = flopy.utils.HeadFile(folder / "model.hds").get_data()[0]
    means: Array = heads.reshape(heads.shape[0] // parts, parts, -1, parts).mean(axis=(1, 3))
    return means
