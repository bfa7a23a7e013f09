"""Seepage beside MODFLOW 6, as JSON.

compare.py heads SEEPAGE FIRST COUNT: both programs' heads in so many random models, when both are refined.
compare.py seconds FOLDER PARTS CLOSURE: MODFLOW's time on a model with each cell cut into PARTS by PARTS.
"""

import json
import subprocess
import sys
import tempfile
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path

import numpy as np
from models import Array, Model, load_model, mean_heads, random_model, run, write


def our_heads(seepage: str, model: Model, folder: Path, level: int) -> Array:
    """The mean over each of MODFLOW's cells."""
    scenario = subprocess.run([seepage, "import", "flow-cell", folder], check=True, capture_output=True).stdout
    command = [seepage, "solve", "-", "--level", str(level), "--output", str(folder / "cells.npy")]
    subprocess.run(command, input=scenario, check=True, capture_output=True)
    cells = np.load(folder / "cells.npy")
    turn = np.exp(-1j * np.radians(model.place.get("angrot", 0)))
    places = turn * (cells["x"] - model.place.get("xorigin", 0) + 1j * (cells["y"] - model.place.get("yorigin", 0)))
    rows = np.searchsorted(np.cumsum(model.heights), model.heights.sum() - places.imag)
    columns = np.searchsorted(np.cumsum(model.widths), places.real)
    means = np.zeros(model.arrays["k"].shape)
    np.add.at(means, (rows, columns), cells["head"] / (2 * 4**level))
    return means


def differences(seepage: str, seed: int, scratch: Path) -> dict[str, float]:
    """The largest, as shares of the range of the heads. Each limit is extrapolated at first order."""
    model, theirs = random_model(seed), {}
    for parts in (1, 8, 16):
        write(model if parts == 1 else replace(model, style=set()), parts, scratch / str(parts))
        run(scratch / str(parts))
        theirs[parts] = mean_heads(scratch / str(parts), parts)
    coarse, fine = (our_heads(seepage, model, scratch / "1", level) for level in (3, 4))
    active, limit = model.arrays["idomain"] > 0, 2 * theirs[16] - theirs[8]
    rivals = {"modflow_own_grid": theirs[1], "modflow_16": theirs[16], "level_4": fine, "limit": 2 * fine - coarse}
    return {name: np.abs(heads - limit)[active].max() / np.ptp(limit[active]) for name, heads in rivals.items()}


def main(task: str, subject: str, first: str, second: str) -> object:
    if task == "seconds":
        with tempfile.TemporaryDirectory() as scratch:
            write(replace(load_model(Path(subject)), closure=float(second)), int(first), Path(scratch))
            return [run(Path(scratch)) for _ in range(9)]
    rows = []
    for seed in range(int(first), int(first) + int(second)):
        with tempfile.TemporaryDirectory() as scratch:
            rows.append(differences(subject, seed, Path(scratch)))
    return rows


if __name__ == "__main__":
    # FloPy prints as it writes binary lists.
    with redirect_stdout(sys.stderr):
        findings = main(*sys.argv[1:])
    print(json.dumps(findings))
