"""Make requests at the same time. On a slow line, the user waits for every round trip."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, as_completed, wait
from contextlib import contextmanager
from typing import TypeVar

from nominate_openreview.platform.transport import MOST_IN_FLIGHT

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def overlapped(
    ask: Callable[[Item], Answer], items: Iterable[Item]
) -> Iterator[tuple[Item, Answer]]:
    """Ask about several items at once, and yield each with its answer as that comes in."""
    workers = ThreadPoolExecutor(MOST_IN_FLIGHT)
    try:
        asked = {workers.submit(ask, item): item for item in items}
        for future in as_completed(asked):
            yield asked[future], future.result()
    finally:
        workers.shutdown(cancel_futures=True)  # An error or Ctrl-C must not wait for the queue.


@contextmanager
def meanwhile(ask: Callable[[], Answer]) -> Iterator[Future[Answer]]:
    """Ask in the background while the block runs. The block ends when both are done."""
    answer: Future[Answer] = Future()

    def run() -> None:
        try:
            answer.set_result(ask())
        except BaseException as error:
            answer.set_exception(error)

    # Not an executor, whose threads would keep the program waiting after Ctrl-C.
    threading.Thread(target=run, daemon=True).start()
    try:
        yield answer
    except Exception:
        wait([answer])
        raise
    wait([answer])
