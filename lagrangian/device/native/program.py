"""Programs as lists of calls, one list for each member and thread."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lagrangian.device.kernel import Kernel, Phase, Span, Sweep
from lagrangian.device.native import machine
from lagrangian.device.native.driver import driver

# A sweep's kernels take this many blocks at a time, so that one finds the last one's output in the cache.
_CHUNK = 2
_LEAST_SLICE, _MOST_TURNS = 6, 32
_BARRIER = (0, 0, 0, 0, 0, 0)


def _compile(kernel: Kernel, precision: str) -> bytes:
    from lagrangian.device.native.vectorise import compile_sweep

    return compile_sweep(kernel, precision)


class NativeProgram:
    """See `Program`. A row is computed by the same instructions whichever thread or lane it falls to.

    Members take their steps one after another, so that each has the caches to itself.
    """

    def __init__(self, phases: Sequence[Phase], precision: str, threads: int) -> None:
        self._threads = threads
        self._entries = {
            kernel: (
                machine.address(kernel.key, "sweep", partial(_compile, kernel, precision)),
                np.array([table.flat.ctypes.data for table in kernel.slots], np.int64),
            )
            for phase in phases
            for sweep in phase
            for kernel in sweep.kernels
        }
        calls: dict[int, list[list[tuple[int, ...]]]] = defaultdict(lambda: [[] for _ in range(threads)])
        for phase in phases:
            for sweep in phase:
                for span in sweep.spans:
                    for thread, listed in enumerate(calls[span.member]):
                        listed += self._share(sweep, span, thread)
            if threads > 1:
                for member in {span.member for sweep in phase for span in sweep.spans}:
                    for listed in calls[member]:
                        listed.append(_BARRIER)
        self._calls = {member: [np.array(one, np.int64) for one in lists] for member, lists in calls.items()}
        self._pool = ThreadPoolExecutor(threads)
        self._drive = driver()

    def _share(self, sweep: Sweep, span: Span, thread: int) -> Iterator[tuple[int, ...]]:
        """A thread's part of a span: always the same blocks, which so stay in its core's cache.

        Liquefied layers cost more than others, so the threads take slices in turn and not one piece each.
        """
        member, start, stop = span
        slices = self._threads * min(max((stop - start) // (self._threads * _LEAST_SLICE), 1), _MOST_TURNS)
        marks = [start + (stop - start) * part // slices for part in range(slices + 1)]
        chunk = _CHUNK if len(sweep.kernels) > 1 else stop
        entries = [self._entries[kernel] for kernel in sweep.kernels]
        for low, high in zip(
            marks[thread :: self._threads], marks[thread + 1 :: self._threads], strict=False
        ):
            for block in range(low, high, chunk):
                for code, tables in entries:
                    yield code, tables.ctypes.data, block, min(block + chunk, high), sweep.offset, member

    def run(self, steps: Sequence[int]) -> None:
        """Take `steps[m]` steps for each member m."""
        for member, lists in self._calls.items():
            if steps[member] > 0:
                self._run(lists, steps[member])

    def _run(self, lists: Sequence[NDArray[Any]], steps: int) -> None:
        arrived = np.zeros(16, np.int64)

        def work(calls: NDArray[Any]) -> None:
            self._drive(calls.ctypes.data, len(calls), steps, arrived.ctypes.data, len(lists))

        others = []
        try:
            others = [self._pool.submit(work, calls) for calls in lists[1:]]
            work(lists[0])
        except BaseException:
            arrived[0] = np.iinfo(np.int64).max // 2  # or the other threads would wait for this one for ever
            raise
        finally:
            for other in others:
                other.result()
