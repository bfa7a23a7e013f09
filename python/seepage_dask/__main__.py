"""The `seepage-dask` command."""

import argparse
import json
import logging
import os
import sys

from ._driver import drive
from ._process import SeepageError

# These go to the native estimator as they are, which checks them.
RUN_OPTIONS = {
    "rmse": ("E", "stop at this root mean square error"),
    "relative-rmse": ("E", "stop at this error as a share of the estimate"),
    "seconds": ("SECONDS", "stop after this time, with the least error that it allows"),
    "max-level": ("LEVEL", "the finest level that the bias test may add"),
    "seed": ("N", 'a whole number, or "random"'),
    "baseline": ("SCENARIO", "estimate the change from this scenario, in the same soils"),
    "checkpoint": ("FILE", "save the run to this file as it goes, and resume from it if it exists"),
    "checkpoint-every": ("SECONDS", "the time between checkpoints (default: 10)"),
    "output": ("FILE", "also write the maps, as .npy, .csv, .tif (GeoTIFF) or .geojson (contours of a chance)"),
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="seepage-dask", description="Runs a Seepage estimate on a Dask cluster.")
    parser.add_argument("scenario", help="a preset's name, a scenario file, or a result file to repeat")
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--scheduler", metavar="ADDRESS", help="a running scheduler (default: start a local cluster)")
    place.add_argument("--workers", metavar="N", type=int, help="the local cluster's processes (default: all cores)")
    for name, (value, meaning) in RUN_OPTIONS.items():
        parser.add_argument(f"--{name}", dest=name, metavar=value, help=meaning)
    parser.add_argument("--json", action="store_true", help="print the result file in place of tables")
    given = parser.parse_args()
    arguments = [f"--{name}={value}" for name, value in vars(given).items() if name in RUN_OPTIONS and value]
    # Dask logs a traceback for failures that end in a message below.
    # So does its event loop, for a call that Ctrl-C has cut short.
    for logger in ["distributed", "tornado.application", "asyncio"]:
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        result, text, is_written = drive(given.scenario, arguments, given.scheduler, given.workers, None, True)
    except (SeepageError, KeyboardInterrupt) as error:
        for line in (str(error) or "interrupted").splitlines():
            print(f"error: {line}", file=sys.stderr)
        if isinstance(error, SeepageError) and error.bad_input:
            return 2
        if given.checkpoint and os.path.exists(given.checkpoint):
            print("The checkpoint is saved, and the same command goes on from it.", file=sys.stderr)
        return 1
    print(json.dumps(result) if given.json else text)
    return 0 if is_written else 1


if __name__ == "__main__":
    sys.exit(main())
