"""Runs a Seepage estimate on a Dask cluster. The statistics stay in the native `seepage`."""

from ._driver import run
from ._process import SeepageError

__all__ = ["SeepageError", "run"]
