"""Put the loop over rows around a kernel's body and compile it to SIMD machine code.

Taichi's own CPU back end runs one row at a time. Rows are independent, which is all that LLVM's loop
vectoriser needs to be told.
"""

import re
from typing import Any

import llvmlite.binding as llvm

from lagrangian.device.kernel import MAX_TABLES, Kernel
from lagrangian.device.native import prefetch, taichi_ir, transpose
from lagrangian.device.native.machine import NeedsRuntime, object_code, optimise, vector_bytes
from lagrangian.device.table import LANES

_ARGUMENTS = "{ " + ", ".join(["i32"] * 6 + ["{ { i32 }, ptr }"] * MAX_TABLES) + " }"
_POSITION = ("%block", "%lane", "%repeat", "%offset", "%member", "%step")
_POSITIONS = ", ".join(f"i32 {name}" for name in _POSITION)


def _for_tables(line: str, separator: str = "\n") -> str:
    return separator.join(
        line.replace("#", str(slot)).replace("$", str(slot + 6)) for slot in range(MAX_TABLES)
    )


_STORE_POSITION = "\n".join(
    f"  {name}.at = getelementptr {_ARGUMENTS}, ptr %arguments, i32 0, i32 {slot}\n  store i32 {name}, ptr {name}.at"
    for slot, name in enumerate(_POSITION)
)
_TABLES = _for_tables("ptr %t#", ", ")
_DISTINCT_TABLES = _for_tables("ptr noalias %t#", ", ")
_SPAN = "i32 %start, i32 %stop, i32 %offset, i32 %member, i32 %step"

# Packs Taichi's context on the stack, where it dissolves once the body is inlined.
_ONE_ROW = f"""
define void @one_row({_POSITIONS}, {_DISTINCT_TABLES}) alwaysinline {{
  %context = alloca [8 x ptr]
  %arguments = alloca {_ARGUMENTS}
  store ptr %arguments, ptr %context
{_STORE_POSITION}
{_for_tables(f"  %t#.at = getelementptr {_ARGUMENTS}, ptr %arguments, i32 0, i32 $, i32 1")}
{_for_tables("  store ptr %t#, ptr %t#.at")}
  call void @body(ptr %context)
  ret void
}}
"""

_SWEEP = f"""
declare void @one_row({_POSITIONS}, {_TABLES})

define void @sweep(ptr %tables, {_SPAN}) #0 {{
{_for_tables("  %t#.at = getelementptr ptr, ptr %tables, i32 #")}
{_for_tables("  %t# = load ptr, ptr %t#.at")}
  call void @rows({_SPAN}, {_TABLES})
  ret void
}}

define void @rows({_SPAN}, {_DISTINCT_TABLES}) #0 {{
entry:
  %first_block = udiv i32 %start, {LANES}
  br label %blocks
blocks:
  %block = phi i32 [%first_block, %entry], [%next_block, %block_done]
  %row = mul nuw nsw i32 %block, {LANES}
  %first_wanted = call i32 @llvm.usub.sat.i32(i32 %start, i32 %row)
  %left = sub nsw i32 %stop, %row
  %end_wanted = call i32 @llvm.smin.i32(i32 %left, i32 {LANES})
  %first_lane = select i1 WHOLE_BLOCKS, i32 0, i32 %first_wanted
  %end_lane = select i1 WHOLE_BLOCKS, i32 {LANES}, i32 %end_wanted
  br label %repeats
repeats:
  %repeat = phi i32 [0, %blocks], [%next_repeat, %repeat_done]
  br label %lanes
lanes:
  %lane = phi i32 [%first_lane, %repeats], [%next_lane, %lanes]
  call void @one_row({_POSITIONS}, {_TABLES}), !llvm.access.group !0
  %next_lane = add nuw nsw i32 %lane, 1
  %more_lanes = icmp ult i32 %next_lane, %end_lane
  br i1 %more_lanes, label %lanes, label %repeat_done, !llvm.loop !1
repeat_done:
  %next_repeat = add nuw nsw i32 %repeat, 1
  %more_repeats = icmp ult i32 %next_repeat, REPEATS
  br i1 %more_repeats, label %repeats, label %block_done, !llvm.loop !2
block_done:
  %next_block = add nsw i32 %block, 1
  %more_blocks = icmp sgt i32 %left, {LANES}
  br i1 %more_blocks, label %blocks, label %done
done:
  ret void
}}

attributes #0 = {{ nounwind "min-legal-vector-width"="512" "prefer-vector-width"="512" }}
!0 = distinct !{{}}
!1 = distinct !{{!1, HINTS}}
!2 = distinct !{{!2, !3}}
!3 = !{{!"llvm.loop.unroll.disable"}}
!4 = !{{!"llvm.loop.parallel_accesses", !0}}
!5 = !{{!"llvm.loop.vectorize.width", i32 WIDTH}}
!6 = !{{!"llvm.loop.interleave.count", i32 1}}
"""

_INTRINSICS = "acos|asin|atan2|cos|exp|log|pow|sin|tan|tanh"
_REAL_FUNCTIONS = """
define REAL @rsqrt_fBITS(REAL %x) alwaysinline {
  %root = call REAL @llvm.sqrt.fBITS(REAL %x)
  %result = fdiv REAL 1.0, %root
  ret REAL %result
}
define REAL @sgn_fBITS(REAL %x) alwaysinline {
  %is_zero = fcmp oeq REAL %x, 0.0
  %unit = call REAL @llvm.copysign.fBITS(REAL 1.0, REAL %x)
  %result = select i1 %is_zero, REAL 0.0, REAL %unit
  ret REAL %result
}
"""
_INTEGER_FUNCTIONS = """
define i32 @abs_i32(i32 %x) alwaysinline {
  %result = call i32 @llvm.abs.i32(i32 %x, i1 false)
  ret i32 %result
}
"""


def _relaxed(ir: str) -> str:
    """Grant what Taichi's IR leaves unsaid: indices do not overflow, and a·b + c may be fused."""
    ir = re.sub(r"define void @\S+_serial\((.*)\) \{", r"define internal void @body(\1) alwaysinline {", ir)
    ir = re.sub(r"= (add|sub|mul|shl) i32", r"= \1 nsw i32", ir)
    ir = re.sub(r"= getelementptr (float|double)", r"= getelementptr inbounds \1", ir)
    ir = re.sub(r"= (fadd|fsub|fmul) ", r"= \1 contract ", ir)
    # One instruction each, where IEEE's minNum and maxNum take three.
    for name, comparison in (("min", "olt"), ("max", "ogt")):
        ir = re.sub(
            rf"%(\w+) = call (\w+) @llvm\.{name}num\.f\d+\(\w+ (\S+), \w+ (\S+)\)",
            rf"%is.\1 = fcmp {comparison} \2 \3, \4\n  %\1 = select i1 %is.\1, \2 \3, \2 \4",
            ir,
        )
    return ir


def _with_own_mathematics(ir: str) -> str:
    """Replace Taichi's library functions, which are opaque to LLVM, by ones that it can vectorise."""
    ir = re.sub(rf"@({_INTRINSICS})_f(32|64)\(", r"@llvm.\1.f\2(", ir)
    ir = re.sub(r"@abs_f(32|64)\(", r"@llvm.fabs.f\1(", ir)
    ir = re.sub(r"^declare .* @(llvm\.|rsqrt_f|sgn_f|abs_i32).*$", "", ir, flags=re.MULTILINE)
    if others := re.findall(r"^declare .* @(\w+)", ir, flags=re.MULTILINE):
        raise NeedsRuntime(", ".join(others))
    for kind, bits in (("float", "32"), ("double", "64")):
        ir += _REAL_FUNCTIONS.replace("REAL", kind).replace("BITS", bits)
    return ir + _INTEGER_FUNCTIONS


def _one_row(ir: str) -> str:
    module = llvm.parse_assembly(_with_own_mathematics(_relaxed(ir)) + _ONE_ROW)
    _hide_all_but(module, "one_row")
    optimise(module, vectorise=False)
    # Inlining would leave a marker of `noalias` inside the loop, and that stops the vectoriser.
    return str(module).replace(" noalias ", " ")


def _hide_all_but(module: Any, name: str) -> None:
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and symbol.name != name and not symbol.name.startswith("llvm."):
            symbol.linkage = "internal"


def _in_loops(ir: str, kernel: Kernel) -> Any:
    # A local array would be one for all lanes, so a body that keeps one runs row by row.
    simd = kernel.simd and " alloca " not in ir
    width = vector_bytes() // kernel.slots[0].flat.itemsize if simd else 1
    grouped = transpose.with_grouped_loads(ir, width) if simd else ir
    module = llvm.parse_assembly(grouped)
    loops = llvm.parse_assembly(
        _SWEEP.replace("REPEATS", str(kernel.repeats))
        .replace("HINTS", "!3, !4, !5, !6" if simd else "!3, !5, !6")
        .replace("WIDTH", str(width))
        .replace("WHOLE_BLOCKS", str(kernel.simd).lower())
    )
    loops.data_layout, loops.triple = module.data_layout, module.triple
    module.link_in(loops)
    _hide_all_but(module, "sweep")
    optimise(module, vectorise=True)
    if prefetch.without_marks(ir) != ir:
        if (fetching := prefetch.with_prefetches(str(module))) is None:
            return _in_loops(prefetch.without_marks(ir), kernel)
        module = llvm.parse_assembly(fetching)
    if grouped != ir:
        module = llvm.parse_assembly(transpose.with_definitions(str(module), width))
        optimise(module, vectorise=False)
    return module


def compile_sweep(kernel: Kernel, precision: str) -> bytes:
    """An object file with `sweep(tables, start, stop, offset, member, step)`, over the rows from `start` to `stop`.

    A SIMD kernel takes only whole blocks.
    """
    return object_code(_in_loops(_one_row(taichi_ir.body_ir(kernel, precision)), kernel))
