"""Many diagrams at once."""
from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from queue import Empty, SimpleQueue
from typing import Any, Optional, Union

from ._core import InputError
from ._diagram import Diagram
from ._model import Model, Value

Sample = Mapping[str, Value]
Outcome = Union[Diagram, Exception]


class _Bar:
    """On standard error, a few times a second."""

    WIDTH = 30
    INTERVAL = 0.2

    def __init__(self, total: int, shown: bool) -> None:
        self.total = total
        self.shown = shown
        self.began = self.drawn = time.monotonic()

    def show(self, done: int, failed: int, last: bool = False) -> None:
        now = time.monotonic()
        if not self.shown or not (last or now > self.drawn + self.INTERVAL):
            return
        self.drawn = now
        bar = "#" * (self.WIDTH * done // max(self.total, 1))
        failures = f", {failed} failed" if failed else ""
        print(f"\r[{bar:.<{self.WIDTH}}] {done}/{self.total} in {now - self.began:.0f} s{failures}",
              end="\n" if last else "", file=sys.stderr, flush=True)


def _rows(samples: Any) -> list[Sample]:
    if hasattr(samples, "columns"):
        samples = samples.to_dict("list")
    if not isinstance(samples, Mapping):
        return list(samples)
    if len({len(column) for column in samples.values()}) > 1:
        raise InputError("the lists of values of the samples differ in length")
    return [dict(zip(samples, row)) for row in zip(*samples.values())]


def _diagram_of(model: Model, sample: Sample, poll: Optional[Callable[[], bool]] = None) -> Outcome:
    try:
        return model.with_values(sample)._run(1, poll)
    except Exception as error:
        return error.with_traceback(None)


def _collect(futures: list[Future[Outcome]], bar: _Bar) -> list[Outcome]:
    finished: SimpleQueue[Future[Outcome]] = SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    outcomes: dict[Future[Outcome], Outcome] = {}
    failed = 0
    try:
        while len(outcomes) < len(futures):
            bar.show(len(outcomes), failed)
            try:
                future = finished.get(timeout=bar.INTERVAL)
                outcomes[future] = future.result()
            except Empty:
                continue
            except (Exception, CancelledError) as error:  # Its worker was lost.
                outcomes[future] = error
            failed += isinstance(outcomes[future], Exception)
    finally:
        bar.show(len(outcomes), failed, last=True)
    return [outcomes[future] for future in futures]


def scan(model: Model, samples: Union[Iterable[Sample], Mapping[str, Iterable[Value]]],
         executor: Optional[Executor] = None, *, progress: Optional[bool] = None, **keys: Any) -> list[Outcome]:
    """The diagram for each sample of parameter values, in their order.

    `samples` is a list of mappings from name to value, a mapping from name to list, or a DataFrame. A sample that
    fails gives its exception in place of a diagram. Warnings are not raised, but kept in each diagram.

    The work runs on one thread for each core, or on `executor`: any of `concurrent.futures`, or a Dask client.
    The progress bar is shown on a terminal and in a notebook, unless `progress` says otherwise. Further keywords
    replace keys of the model.
    """
    model = model.replace(**keys)
    rows = _rows(samples)
    watched = sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")
    bar = _Bar(len(rows), watched if progress is None else progress)
    pool: Executor = executor or ThreadPoolExecutor(os.cpu_count())
    pool = getattr(pool, "get_executor", lambda: pool)()
    stop = threading.Event()
    # Only a thread of this process can be told to stop.
    poll = (lambda: not stop.is_set()) if isinstance(pool, ThreadPoolExecutor) else None
    futures: list[Future[Outcome]] = []
    try:
        for row in rows:
            futures.append(pool.submit(_diagram_of, model, row, poll))
        return _collect(futures, bar)
    finally:
        stop.set()
        for future in futures:
            future.cancel()
        if executor is None:
            pool.shutdown()
