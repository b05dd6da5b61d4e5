"""Tasks for worker processes, which import them by name."""

import os
import time

from critnode import Progress


def process_id(progress, cancel):
    print("A library that prints must not disturb the replies.", flush=True)
    return os.getpid()


def patient(progress, cancel):
    progress(Progress(str(os.getpid())))
    while not cancel.wait(0.01):
        pass
    return "best so far"


def busy(seconds, progress, cancel):
    started = time.thread_time()
    while time.thread_time() - started < seconds and not cancel.is_set():
        pass
    return os.getpid()


def deaf(progress, cancel):
    progress(Progress(str(os.getpid())))
    time.sleep(120)


def hungry(progress, cancel):
    held = b"x" * 400 * 2**20
    time.sleep(120)
    return len(held)


def dying(progress, cancel):
    os._exit(9)


def faulty(progress, cancel):
    return 1 / 0


def until(condition, seconds=60):
    """Wait for `condition` to hold, and return its value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "The condition never held."
        time.sleep(0.02)
    return value
