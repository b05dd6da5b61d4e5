"""The inside of a worker process: run one task after another until the parent goes."""

import os
import pickle
import threading
import traceback
from collections.abc import Iterator
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any

from critnode.model.control import Stopped
from critnode.model.errors import CritnodeError


def send(pipe: IO[bytes], kind: str, value: object = None) -> None:
    """The value is pickled on its own, so that one that cannot be loaded leaves the stream in step."""
    pickle.dump((kind, pickle.dumps(value)), pipe)
    pipe.flush()


def received(pipe: IO[bytes]) -> Iterator[tuple[str, bytes]]:
    """Each message with its value still pickled, until the other end closes."""
    with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(pipe)


def serve() -> None:
    orders, replies = _take_pipes()
    tasks: SimpleQueue[tuple[bytes, threading.Event]] = SimpleQueue()
    threading.Thread(target=_listen, args=(orders, tasks), daemon=True).start()
    sending = threading.Lock()

    def reply(kind: str, value: object = None) -> None:
        with sending:
            try:
                send(replies, kind, value)
            except BrokenPipeError:
                os._exit(0)

    def perform(payload: bytes, cancel: threading.Event) -> None:
        try:
            task: Any = pickle.loads(payload)
            reply("value", task(progress=lambda report: reply("progress", report), cancel=cancel))
        except CritnodeError as error:
            reply("error", error)
        except Stopped:
            reply("stopped")
        except MemoryError:
            reply("memory")
        except Exception as error:
            traceback.print_exc()
            reply("crashed", f"{type(error).__name__}: {error}")

    reply("ready", os.getpid())
    while True:
        perform(*tasks.get())


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes away from standard input and output, where a library could print into them."""
    orders, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return orders, replies


def _listen(orders: IO[bytes], tasks: SimpleQueue[tuple[bytes, threading.Event]]) -> None:
    cancel = threading.Event()
    for kind, payload in received(orders):
        if kind == "run":
            cancel = threading.Event()
            tasks.put((payload, cancel))
        else:
            cancel.set()
    # However the parent ended, its end of the pipe closed with it.
    os._exit(0)
