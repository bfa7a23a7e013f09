"""What runs on the Dask workers."""

import socket
import threading
from typing import cast

from distributed import Worker, WorkerPlugin, get_worker

from ._process import Process, SeepageError, find_program, version_of

# A driver that is killed cannot tell the workers, so their processes also end by themselves.
IDLE_SECONDS = 60


def check_version(executable: str | None, version: str) -> str:
    """Returns this machine's program, if it is of the driver's release."""
    program = find_program(executable)
    try:
        found = version_of(program)
    except SeepageError as error:
        raise SeepageError(f"the worker on {socket.gethostname()} is refused: {error}") from None
    if found != version:
        raise SeepageError(
            f"the worker on {socket.gethostname()} is refused: "
            f"its {program} is version {found or 'unknown'}, and the driver's is {version}"
        )
    return program


class Samplers(WorkerPlugin):
    """One run's native processes on one worker, which keep their meshes from task to task.

    Dask hands a plugin to every worker, late ones too, so the scenario travels once and ties no task to a place.
    """

    def __init__(self, scenario: bytes, version: str, executable: str | None) -> None:
        self.scenario, self.version, self.executable = scenario, version, executable

    def setup(self, worker: Worker) -> None:
        self._lock = threading.Lock()
        self._idle: dict[Process, threading.Timer] = {}

    def teardown(self, worker: Worker) -> None:
        while process := self._take():
            process.close()

    def evaluate(self, task: bytes) -> bytes:
        process = self._take() or self._start()
        try:
            process.send([task])
            _, [result] = process.receive()
        except BaseException:
            process.close()
            raise
        timer = threading.Timer(IDLE_SECONDS, self._expire, [process])
        timer.daemon = True
        with self._lock:
            self._idle[process] = timer
        timer.start()
        return result

    def _start(self) -> Process:
        process = Process(check_version(self.executable, self.version), ["farm-work"])
        process.send([self.scenario])
        return process

    def _take(self) -> Process | None:
        with self._lock:
            if not self._idle:
                return None
            process, timer = self._idle.popitem()
        timer.cancel()
        return process

    def _expire(self, process: Process) -> None:
        with self._lock:
            timer = self._idle.pop(process, None)
        if timer:
            process.close()


def evaluate(plugin: str, task: bytes) -> bytes:
    return cast(Samplers, get_worker().plugins[plugin]).evaluate(task)
