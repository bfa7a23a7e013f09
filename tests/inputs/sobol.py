"""Prints `sobol.json`: SALib's Sobol' indices of the function that `seepage serve` makes of a scenario.

pip install SALib umbridge; python tests/inputs/sobol.py target/release/seepage
"""

import json
import subprocess
import sys
import time
from importlib.metadata import version

import numpy as np
import umbridge
from SALib.analyze.sobol import analyze
from SALib.sample.sobol import sample

LEVEL, PORT, POINTS = 2, 4299, 2**13
SCENARIO = {
    "version": 1,
    "domain": {"size": [400, 200], "cells": [2, 1]},
    "permeability": {"log_mean": 3, "log_variance": 0.3, "covariance": {"length": [80, 80]}},
    "flow": {"boundary": {"left": {"head": 2}, "right": {"head": 0}}, "wells": [{"at": [300, 100], "rate": -8}]},
    "transport": {
        "initial": {"kind": "gaussian", "center": [100, 110], "width": 30, "value": 100},
        "dispersivity": [10, 1],
        "end_time": 400,
        "steps": 2,
    },
    "uncertain": [
        {"input": "transport.porosity", "uniform": [0.15, 0.35]},
        {"input": "transport.dispersivity", "lognormal": [10, 0.6]},
        {"input": "transport.decay", "uniform": [0, 0.003]},
        {"input": "flow.wells.0.rate", "uniform": [-20, -2]},
        {"input": "flow.boundary.left.head", "normal": [2, 0.4]},
    ],
    "quantity": {"kind": "concentration", "well": 0},
}


def indices(model):
    """The soil's normals come first, and count as one group."""
    config, inputs = {"level": LEVEL}, [law["input"] for law in SCENARIO["uncertain"]]
    size = model.get_input_sizes(config)[0]
    problem = {
        "num_vars": size,
        "names": [str(k) for k in range(size)],
        "groups": ["soil"] * (size - len(inputs)) + inputs,
        "bounds": [[0, 1]] * size,
        "dists": ["norm"] * size,
    }
    points = sample(problem, POINTS, calc_second_order=False, seed=1)
    values = np.array([model([point.tolist()], config)[0][0] for point in points])
    found = analyze(problem, values, calc_second_order=False, seed=1)
    keys = ["S1", "S1_conf", "ST", "ST_conf"]
    return {name: {key: round(found[key][k], 4) for key in keys} for k, name in enumerate(["soil", *inputs])}


with subprocess.Popen([sys.argv[1], "serve", "-", "--port", str(PORT)], stdin=subprocess.PIPE, text=True) as server:
    try:
        server.stdin.write(json.dumps(SCENARIO))
        server.stdin.close()
        time.sleep(2)
        address = f"http://127.0.0.1:{PORT}"
        answer = indices(umbridge.HTTPModel(address, umbridge.supported_models(address)[0]))
    finally:
        server.terminate()
print(json.dumps({"salib": version("SALib"), "level": LEVEL, "scenario": SCENARIO, "indices": answer}))
