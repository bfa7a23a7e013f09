"""Prints a run's number of tasks, and the processor seconds of the two parts that do not grow with the cluster."""

import json
import os
import subprocess
import sys
import time

from distributed import Client, Worker

import seepage_dask


def executed(dask_worker: Worker) -> int:
    return dask_worker.state.executed_count


def driver_seconds() -> float:
    """The native estimator counts once it has ended, and the cluster's processes have not."""
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system


def main() -> None:
    address = "tcp://127.0.0.1:18786"
    dask = [sys.executable, "-m", "dask"]
    commands = [
        [*dask, "scheduler", "--host", "127.0.0.1", "--port", "18786", "--dashboard-address", "127.0.0.1:0"],
        [*dask, "worker", address, "--host", "127.0.0.1", "--nworkers", "2", "--nthreads", "1", "--no-dashboard"],
    ]
    processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for command in commands]
    try:
        with Client(address, timeout=60) as client:
            client.wait_for_workers(2)
            driver, scheduler = driver_seconds(), client.run_on_scheduler(time.process_time)
            seepage_dask.run("rain", client, rmse=0.002, progress=False)
            figures = {
                "driver": driver_seconds() - driver,
                "scheduler": client.run_on_scheduler(time.process_time) - scheduler,
                "tasks": sum(client.run(executed).values()),
            }
    finally:
        for process in reversed(processes):
            process.terminate()
            process.wait()
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
