"""Prints the answers of other programs that the tests compare with.

    python outside.py MF6 FREYBERG_NPF

Needs flopy, gstools and opm, and MF6 is the MODFLOW 6 program.
"""

import sys
import tempfile
from pathlib import Path

import flopy
import gstools
import numpy as np
from opm.io.ecl_state import EclipseState
from opm.io.parser import Parser


def discharge(k, pixel, stretches, refinement):
    """Head 1 on the boundary edges in the first box and 0 in the second, as general-head cells."""
    k = np.kron(k, np.ones((refinement, refinement)))
    (rows, columns), size = k.shape, pixel / refinement
    framed, heads = np.pad(k > 0, 1), []
    for row, column in zip(*np.nonzero(k)):
        for down, right in [(0, 1), (0, -1), (1, 0), (-1, 0)]:
            x = pixel * (column // refinement + 0.5 + right / 2)
            y = pixel * ((rows - 1 - row) // refinement + 0.5 - down / 2)
            for head, ((left, far), (low, high)) in zip([1, 0], stretches):
                if not framed[row + 1 + down, column + 1 + right] and left <= x <= far and low <= y <= high:
                    heads.append([(0, row, column), head, 2 * k[row, column]])
    with tempfile.TemporaryDirectory() as folder:
        simulation = flopy.mf6.MFSimulation(sim_ws=folder, exe_name=sys.argv[1])
        simulation.simulation_data.float_precision = 16
        simulation.simulation_data.float_characters = 25
        flopy.mf6.ModflowTdis(simulation)
        limits = {"outer_dvclose": 1e-10, "inner_dvclose": 1e-12, "rcloserecord": 1e-9 * k.max(), "inner_maximum": 999}
        flopy.mf6.ModflowIms(simulation, **limits)
        model = flopy.mf6.ModflowGwf(simulation, save_flows=True)
        flopy.mf6.ModflowGwfdis(model, nrow=rows, ncol=columns, delr=size, delc=size, idomain=(k > 0).astype(int))
        flopy.mf6.ModflowGwfic(model)
        flopy.mf6.ModflowGwfnpf(model, k=np.where(k > 0, k, 1))
        flopy.mf6.ModflowGwfghb(model, stress_period_data=heads)
        flopy.mf6.ModflowGwfoc(model, budget_filerecord="flows", saverecord=[("BUDGET", "ALL")])
        simulation.write_simulation(silent=True)
        assert simulation.run_simulation(silent=True)[0]
        flows = model.output.budget().get_data(text="GHB")[0]["q"]
    return flows[flows > 0].sum()


here = Path(__file__).parent
words = Path(sys.argv[2]).read_text().split()
freyberg = np.array(words[words.index("FACTOR") + 2 :][:800], float).reshape(40, 20)
north_and_south = [((0, 2500), (9900, 10000)), ((1000, 4000), (0, 1300))]
print("Freyberg", [discharge(freyberg, 250, north_and_south, n) for n in (1, 2, 4)])
valley = np.loadtxt(here / "../../www/site/tutorial/valley.asc", skiprows=6).clip(0)
west_and_east = [((0, 1), (0, 1600)), ((2001, 2400), (0, 999))]
print("valley", [discharge(valley, 50, west_and_east, n) for n in (1, 2)])

holes = np.array([[0.3, 0.4, 1.5], [0.42, 0.33, -0.5], [1.1, 0.8, 0.7], [0.6, 0.7, -1.2]]).T
common = {"dim": 2, "var": 1, "len_scale": [0.6, 0.25], "angles": 0.5, "nugget": 0.1}
for model in gstools.Spherical(**common), gstools.Stable(alpha=1.5, **common), gstools.Matern(nu=1.2, rescale=2**0.5, **common):
    mean, variance = gstools.krige.Simple(model, holes[:2], holes[2])(([0.53125, 0.90625], [0.46875, 0.71875]))
    print(model.name, [*mean.round(9).tolist(), *(variance - model.nugget).round(9).tolist()])

cells = EclipseState(Parser().parse(str(here / "saved/edits.grdecl"))).field_props()
print("PERMX of the active cells", (np.array(cells["PERMX"]) / 9.869232667160130e-16).round(9).tolist())
