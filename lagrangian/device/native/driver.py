"""The loop over steps, in machine code, so that a step costs no Python and no launch."""

import ctypes
import sys
from collections.abc import Callable
from functools import cache

import llvmlite.binding as llvm

from lagrangian.device.native import machine

# A call is six 64-bit words: function, tables, start, stop, offset, member. Two functions are not addresses.
BARRIER = 0
"""Each thread adds one to a counter and waits for the rest; after a short spin it yields its core."""
CLAIM = 1
"""Write the step's number at the address in the second word. If it was there already, go on from the call whose
index is in the third."""

_SOURCE = """
define void @drive(ptr %calls, i64 %count, i64 %steps, ptr %arrived, i64 %threads, ptr %yield) {
entry:
  %awaited = alloca i64
  store i64 0, ptr %awaited
  br label %each_step
each_step:
  %step = phi i64 [0, %entry], [%next_step, %step_done]
  br label %each_call
each_call:
  %index = phi i64 [0, %each_step], [%next_index, %go_on]
  %call.at = getelementptr [6 x i64], ptr %calls, i64 %index
  %call = load {ptr, ptr, i64, i64, i64, i64}, ptr %call.at
  %function = extractvalue {ptr, ptr, i64, i64, i64, i64} %call, 0
  %tables = extractvalue {ptr, ptr, i64, i64, i64, i64} %call, 1
  %start = extractvalue {ptr, ptr, i64, i64, i64, i64} %call, 2
  %kind = ptrtoint ptr %function to i64
  switch i64 %kind, label %sweep [i64 0, label %arrive  i64 1, label %claim]
claim:
  %claimed_in = atomicrmw xchg ptr %tables, i64 %step monotonic
  %is_taken = icmp eq i64 %claimed_in, %step
  br i1 %is_taken, label %go_on, label %call_done
sweep:
  %stop = extractvalue {ptr, ptr, i64, i64, i64, i64} %call, 3
  %offset = extractvalue {ptr, ptr, i64, i64, i64, i64} %call, 4
  %member = extractvalue {ptr, ptr, i64, i64, i64, i64} %call, 5
  %start.32 = trunc i64 %start to i32
  %stop.32 = trunc i64 %stop to i32
  %offset.32 = trunc i64 %offset to i32
  %member.32 = trunc i64 %member to i32
  %step.32 = trunc i64 %step to i32
  call void %function(ptr %tables, i32 %start.32, i32 %stop.32, i32 %offset.32, i32 %member.32, i32 %step.32)
  br label %call_done
arrive:
  %before = load i64, ptr %awaited
  %goal = add i64 %before, %threads
  store i64 %goal, ptr %awaited
  %ignored = atomicrmw add ptr %arrived, i64 1 acq_rel
  br label %wait
wait:
  %spins = phi i64 [0, %arrive], [%next_spins, %spin], [%next_spins, %rest]
  %seen = load atomic i64, ptr %arrived acquire, align 8
  %is_complete = icmp sge i64 %seen, %goal
  br i1 %is_complete, label %call_done, label %spin
spin:
  %next_spins = add i64 %spins, 1
  %is_early = icmp slt i64 %spins, 20000
  br i1 %is_early, label %wait, label %rest
rest:
  call void %yield()
  br label %wait
call_done:
  %following = add i64 %index, 1
  br label %go_on
go_on:
  %next_index = phi i64 [%following, %call_done], [%start, %claim]
  %more_calls = icmp slt i64 %next_index, %count
  br i1 %more_calls, label %each_call, label %step_done
step_done:
  %next_step = add i64 %step, 1
  %more_steps = icmp slt i64 %next_step, %steps
  br i1 %more_steps, label %each_step, label %done
done:
  ret void
}
"""


def _build() -> bytes:
    module = llvm.parse_assembly(_SOURCE)
    module.triple = llvm.get_process_triple()
    machine.optimise(module, vectorise=False)
    return machine.object_code(module)


@cache
def driver() -> Callable[[int, int, int, int, int], None]:
    """`drive(calls, count, steps, arrived, threads)`, with addresses as integers. It frees the GIL."""
    if sys.platform == "win32":
        give_way = ctypes.windll.kernel32.SwitchToThread
    else:
        give_way = ctypes.CDLL(None).sched_yield
    pointer, word = ctypes.c_void_p, ctypes.c_int64
    signature = ctypes.CFUNCTYPE(None, pointer, word, word, pointer, word, pointer)
    drive = signature(machine.address("driver", "drive", _build))
    return lambda *arguments: drive(*arguments, give_way)
