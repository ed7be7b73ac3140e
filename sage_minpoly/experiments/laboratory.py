"""The process in which measurements are made.

The user's process will not do: its libraries have already chosen how many threads to use, and an
executor may call from a thread, where PARI crashes. So each task goes to a *laboratory*, a Python
process with one thread that is kept for the next task. Tasks and results travel as pickles, over
pipes that only the two processes hold.
"""

import atexit
import os
import pickle
import subprocess
import sys
import traceback
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from threading import Lock
from typing import Any, TypeAlias, TypeVar

Result = TypeVar("Result")
#: Called with the number of tasks done, their total, and what is being measured.
Progress: TypeAlias = Callable[[int, int, str], None]

_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
# A laboratory is used again only while the variables that start so keep their values.
_DECISIVE_VARIABLES = ("SAGE_MINPOLY", "OPENBLAS", "PYTHONPATH")
_SERVE = "from sage_minpoly.experiments.laboratory import serve; serve()"
_SECONDS_TO_CLOSE = 0.5

_idle: list["_Laboratory"] = []
_idle_lock = Lock()
_caller: Connection | None = None  # Set in a laboratory only.


def perform_all(
    tasks: Sequence[Callable[[], Result]],
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Generator[tuple[int, Result], None, None]:
    """Perform picklable tasks in laboratories; yield each one's index and result as it ends."""
    show = progress or (lambda done, total, activity: None)
    show(0, len(tasks), "")
    if executor is None:
        for index, task in enumerate(tasks):
            reply = _perform(pickle.dumps(task), partial(show, index, len(tasks)))
            yield index, _opened(reply)
            show(index + 1, len(tasks), "")
        return
    futures = {executor.submit(_perform, pickle.dumps(task)): i for i, task in enumerate(tasks)}
    try:
        for done, future in enumerate(as_completed(futures), 1):
            yield futures[future], _opened(future.result())
            show(done, len(tasks), "")
    finally:
        for future in futures:
            future.cancel()


def announce(activity: str) -> None:
    """From within a task, tell the caller's progress display what is being measured."""
    if _caller is not None:
        _caller.send(activity)


def serve() -> None:
    """Be a laboratory: perform tasks until the caller closes the pipe."""
    global _caller
    tasks, _caller = Connection(int(sys.argv[1])), Connection(int(sys.argv[2]))
    with suppress(EOFError, BrokenPipeError):
        while True:
            task = tasks.recv_bytes()
            try:
                reply = pickle.loads(task)()
            except Exception as error:
                error.add_note(traceback.format_exc())
                reply = error
            _caller.send(pickle.dumps(reply))


class _Laboratory:
    def __init__(self, environment: dict[str, str]) -> None:
        self.owner, self.conditions = os.getpid(), _conditions(environment)
        task_reader, task_writer = os.pipe()
        reply_reader, reply_writer = os.pipe()
        self.tasks, self.replies = Connection(task_writer), Connection(reply_reader)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _SERVE, str(task_reader), str(reply_writer)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            env=environment,
            pass_fds=(task_reader, reply_writer),
            start_new_session=True,  # Ctrl-C is for the caller, which then closes the laboratory.
        )
        os.close(task_reader)
        os.close(reply_writer)

    def close(self) -> None:
        self.tasks.close()
        self.replies.close()
        if self.owner == os.getpid():  # A forked copy of the owner must leave it running.
            self.process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(_SECONDS_TO_CLOSE)
            self.process.kill()
            self.process.wait()


def _perform(task: bytes, show: Callable[[str], None] | None = None) -> bytes:
    """Trade a pickled task for its pickled result. This touches no Sage object."""
    laboratory = _free_laboratory()
    try:
        laboratory.tasks.send_bytes(task)
        while isinstance(reply := laboratory.replies.recv(), str):
            if show:
                show(reply)
    except BaseException as error:
        laboratory.close()
        if isinstance(error, EOFError | BrokenPipeError):
            status = laboratory.process.returncode
            raise ChildProcessError(f"the measuring process ended with status {status}") from None
        raise
    with _idle_lock:
        _idle.append(laboratory)
    return bytes(reply)


def _opened(reply: bytes) -> Any:
    result = pickle.loads(reply)
    if isinstance(result, Exception):
        raise result
    return result


def _conditions(environment: dict[str, str]) -> object:
    decisive = {
        name: environment[name] for name in environment if name.startswith(_DECISIVE_VARIABLES)
    }
    return os.getpid(), os.getcwd(), decisive


def _free_laboratory() -> _Laboratory:
    path = os.pathsep.join(map(os.path.abspath, sys.path))
    environment = {**os.environ, **_ONE_THREAD, "PYTHONPATH": path}
    with _idle_lock:
        while _idle:
            laboratory = _idle.pop()
            if (
                laboratory.conditions == _conditions(environment)
                and laboratory.process.poll() is None
            ):
                return laboratory
            laboratory.close()
    return _Laboratory(environment)


@atexit.register
def _close_idle() -> None:
    while _idle:
        _idle.pop().close()
