"""Programs as lists of calls, one list for each thread."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from lagrangian.device.kernel import Kernel, Phase, Span, Sweep
from lagrangian.device.native import machine
from lagrangian.device.native.driver import driver

# A sweep's kernels take this many blocks at a time, so that one finds the last one's output in the cache.
_CHUNK = 4
_BARRIER = (0, 0, 0, 0, 0, 0)


def _compile(kernel: Kernel, precision: str) -> bytes:
    from lagrangian.device.native.vectorise import compile_sweep

    return compile_sweep(kernel, precision)


def _share(spans: Sequence[Span], thread: int, threads: int, chunk: int) -> Iterator[Span]:
    """A thread's part of every span: always the same blocks, which so stay in its core's cache."""
    for member, start, stop in spans:
        low, high = (start + (stop - start) * part // threads for part in (thread, thread + 1))
        for block in range(low, high, chunk):
            yield Span(member, block, min(block + chunk, high))


class NativeProgram:
    """See `Program`. A row is computed by the same instructions whichever thread or lane it falls to."""

    def __init__(self, phases: Sequence[Phase], precision: str, threads: int) -> None:
        self._precision = precision
        self._addresses = {
            kernel: np.array([table.flat.ctypes.data for table in kernel.slots], np.int64)
            for phase in phases
            for sweep in phase
            for kernel in sweep.kernels
        }
        self._calls = []
        for thread in range(threads):
            calls: list[tuple[int, ...]] = []
            for phase in phases:
                calls += [call for sweep in phase for call in self._calls_of(sweep, thread, threads)]
                if threads > 1 and any(sweep.spans for sweep in phase):
                    calls.append(_BARRIER)
            self._calls.append(np.array(calls, np.int64))
        self._pool = ThreadPoolExecutor(threads)
        self._drive = driver()

    def _calls_of(self, sweep: Sweep, thread: int, threads: int) -> Iterator[tuple[int, ...]]:
        if not sweep.spans:
            return
        entries = [
            (
                machine.address(kernel.key, "sweep", partial(_compile, kernel, self._precision)),
                self._addresses[kernel].ctypes.data,
            )
            for kernel in sweep.kernels
        ]
        chunk = _CHUNK if len(entries) > 1 else sweep.spans[-1].stop
        for member, start, stop in _share(sweep.spans, thread, threads, chunk):
            for function, tables in entries:
                yield function, tables, start, stop, sweep.spans[0].start, member

    def run(self, steps: Sequence[int]) -> None:
        """Take `steps[m]` steps for each member m."""
        most = max(steps)
        if most <= 0 or len(self._calls[0]) == 0:
            return
        limits, arrived = np.array(steps, np.int64), np.zeros(16, np.int64)

        def work(calls: np.ndarray) -> None:
            self._drive(
                calls.ctypes.data, len(calls), limits.ctypes.data, most, arrived.ctypes.data, len(self._calls)
            )

        others = []
        try:
            others = [self._pool.submit(work, calls) for calls in self._calls[1:]]
            work(self._calls[0])
        except BaseException:
            arrived[0] = np.iinfo(np.int64).max // 2  # or the other threads would wait for this one for ever
            raise
        finally:
            for other in others:
                other.result()
