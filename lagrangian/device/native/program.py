"""Programs as lists of calls, one list for each member and thread."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise

import numpy as np

from lagrangian.device.kernel import Kernel, Phase, Span, Sweep
from lagrangian.device.native import machine
from lagrangian.device.native.driver import BARRIER, CLAIM, driver

# A sweep's kernels take this many blocks at a time, so that one finds the last one's output in the cache.
_CHUNK = 2
_LEAST_SLICE, _MOST_TURNS = 6, 32
_WORDS_IN_CACHE_LINE = 8

Call = tuple[int, int, int, int, int, int]


def _compile(kernel: Kernel, precision: str) -> bytes:
    from lagrangian.device.native.vectorise import compile_sweep

    return compile_sweep(kernel, precision)


class _Team:
    """The calls of one member's step for each thread, from the slices of each phase.

    Slices are dealt in turn, so that a thread meets the same ones in each step and finds them in its cache. It then
    takes its neighbour's from the far end until the two meet, as some zones cost more and some cores are slower.
    """

    def __init__(self, phases: Sequence[Sequence[list[Call]]], threads: int) -> None:
        self.claims = np.empty((sum(map(len, phases)), _WORDS_IN_CACHE_LINE), np.int64)
        addresses = (claim.ctypes.data for claim in self.claims)
        lists: list[list[Call]] = [[] for _ in range(threads)]
        for slices in filter(None, phases):
            if threads == 1:
                lists[0] += (call for calls in slices for call in calls)
                continue
            marked = [(next(addresses), calls) for calls in slices]
            for thread, listed in enumerate(lists):
                for hand in (marked[thread::threads], marked[(thread + 1) % threads :: threads][::-1]):
                    end = len(listed) + sum(1 + len(calls) for _, calls in hand)
                    for address, calls in hand:
                        listed += [(CLAIM, address, end, 0, 0, 0), *calls]
                listed.append((BARRIER, 0, 0, 0, 0, 0))
        self.lists = [np.array(listed, np.int64) for listed in lists]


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
        slices: dict[int, list[list[list[Call]]]] = defaultdict(lambda: [[] for _ in phases])
        for number, phase in enumerate(phases):
            for sweep in phase:
                for span in sweep.spans:
                    slices[span.member][number] += self._slices(sweep, span)
        self._teams = {member: _Team(own, threads) for member, own in slices.items()}
        self._pool = ThreadPoolExecutor(threads)
        self._drive = driver()

    def _slices(self, sweep: Sweep, span: Span) -> Iterator[list[Call]]:
        """A span in pieces, for threads to share."""
        member, start, stop = span
        most = _MOST_TURNS if self._threads > 1 else 1
        count = self._threads * min(max((stop - start) // (self._threads * _LEAST_SLICE), 1), most)
        chunk = _CHUNK if len(sweep.kernels) > 1 else stop
        entries = [self._entries[kernel] for kernel in sweep.kernels]
        for low, high in pairwise(start + (stop - start) * part // count for part in range(count + 1)):
            if low < high:
                yield [
                    (code, tables.ctypes.data, block, min(block + chunk, high), sweep.offset, member)
                    for block in range(low, high, chunk)
                    for code, tables in entries
                ]

    def run(self, steps: Sequence[int]) -> None:
        """Take `steps[m]` steps for each member m."""
        for member, team in self._teams.items():
            if steps[member] > 0:
                self._run(team, steps[member])

    def _run(self, team: _Team, steps: int) -> None:
        arrived = np.zeros(2 * _WORDS_IN_CACHE_LINE, np.int64)
        team.claims[:] = -1

        def work(thread: int) -> None:
            calls = team.lists[thread]
            self._drive(calls.ctypes.data, len(calls), steps, arrived.ctypes.data, self._threads)

        others = []
        try:
            others = [self._pool.submit(work, thread) for thread in range(1, self._threads)]
            work(0)
        except BaseException:
            arrived[0] = np.iinfo(np.int64).max // 2  # or the other threads would wait for this one for ever
            raise
        finally:
            for other in others:
                other.result()
