"""The ensemble smoother ES-MDA on Seepage's own flow solver, for `npm run bench rivals`.

Usage: smoother.py MEMBERS ROUNDS SEEDS COMMAND…, where the command is `rivals serve`. It prints
each seed's mean and standard deviation of the log discharge.
"""

import json
import subprocess
import sys

import numpy as np
from iterative_ensemble_smoother import ESMDA
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Solver:
    def __init__(self, command: list[str]) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(self, questions: list[int] | list[list[float]]) -> Array:
        """A column for each: the prior's field of a number, or the misfits of a field."""
        assert self.process.stdin and self.process.stdout
        answers = []
        for question in questions:
            print(json.dumps(question), file=self.process.stdin, flush=True)
            answers.append(json.loads(self.process.stdout.readline()))
        return np.array(answers).T


def smooth(solver: Solver, members: int, rounds: int, seed: int) -> Array:
    """Each member's log discharge. That is the last misfit, and the others are in units of their errors."""
    fields = solver.ask(list(range(seed * members, (seed + 1) * members)))
    misfits = solver.ask(fields.T.tolist())
    gauges = len(misfits) - 1
    smoother = ESMDA(np.ones(gauges), np.zeros(gauges), alpha=rounds, seed=seed)
    for _ in range(rounds):
        smoother.prepare_assimilation(Y=misfits[:-1], truncation=1.0)
        fields = smoother.assimilate_batch(X=fields)
        misfits = solver.ask(fields.T.tolist())
    return np.log(misfits[-1])


def main() -> None:
    members, rounds, seeds = (int(word) for word in sys.argv[1:4])
    solver = Solver(sys.argv[4:])
    ensembles = [smooth(solver, members, rounds, seed) for seed in range(seeds)]
    solver.process.communicate()
    print(json.dumps({"means": [of.mean() for of in ensembles], "deviations": [of.std() for of in ensembles]}))


if __name__ == "__main__":
    main()
