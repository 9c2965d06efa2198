"""Load long rows four numbers at a time, and transpose them into lanes.

When each lane reads many neighbouring numbers from a place of its own, LLVM fetches them one by one. Here such
loads become calls that have a vector twin. Once the twins are inlined, four calls share their loads and shuffles.
"""

import re
from collections import defaultdict

from lagrangian.device.native.prefetch import without_marks

_GROUP = 4
_LEAST_RUN = 16  # longer than a run of columns in a table of one row for all lanes
_OFFSET = re.compile(r"(%[\w.]+) = getelementptr [a-z ]*i8, ptr (%[\w.]+), i64 (\d+)$", re.MULTILINE)
_LOAD = re.compile(r"(%[\w.]+) = load float, ptr (%[\w.]+), align 4.*$", re.MULTILINE)
_ROOT = re.compile(r"(%[\w.]+) = getelementptr [^,]+, ptr (%[\w.]+),")
_STORE = re.compile(r"store float [^,]+, ptr (%[\w.]+)")


def with_grouped_loads(ir: str, width: int) -> str:
    """Turn long runs of float32 loads, from tables that the code never writes, into calls of `@column.k`."""
    parents = dict(_ROOT.findall(ir))

    def table_of(pointer: str) -> str:
        return table_of(parents[pointer]) if pointer in parents else pointer

    written = {table_of(pointer) for pointer in _STORE.findall(without_marks(ir))}
    if not all(re.fullmatch(r"%t\d", table) for table in written):
        return ir
    places = {name: (base, int(offset) // 4) for name, base, offset in _OFFSET.findall(ir)}
    runs = defaultdict(set)
    for _, pointer in _LOAD.findall(ir):
        base, index = places.get(pointer, (pointer, 0))
        runs[base].add(index)

    def grouped(load: re.Match[str]) -> str:
        base, index = places.get(load[2], (load[2], 0))
        if table_of(base) in written or not runs[base] >= {*range(max(_LEAST_RUN, index))}:
            return load[0]
        column = index % _GROUP
        variant = f"_ZGV_LLVM_N{width}vu_column.{column}(columns.{column})"
        call = f"call float @column.{column}(ptr {base}, i64 {index - column})"
        return f'{load[1]} = {call} "vector-function-abi-variant"="{variant}"'

    changed = _LOAD.sub(grouped, ir)
    return ir if changed == ir else changed + _declarations(width)


def _declarations(width: int) -> str:
    # Said to touch no memory, which the vectoriser needs to hear and which holds as far as this code can tell.
    pure = "nounwind willreturn speculatable memory(none)"
    lines = [f"declare float @column.{k}(ptr, i64) {pure}" for k in range(_GROUP)]
    lines += [f"declare <{width} x float> @columns.{k}(<{width} x ptr>, i64) {pure}" for k in range(_GROUP)]
    kept = ", ".join(f"ptr @columns.{k}" for k in range(_GROUP))
    return "\n".join(
        [*lines, f'@llvm.compiler.used = appending global [4 x ptr] [{kept}], section "llvm.metadata"\n']
    )


def _shuffle(name: str, first: str, second: str, size: int, picks: list[int]) -> str:
    vector, mask = f"<{size} x float>", ", ".join(f"i32 {pick}" for pick in picks)
    return f"  {name} = shufflevector {vector} {first}, {vector} {second}, <{len(picks)} x i32> <{mask}>"


def _vector_twin(column: int, width: int) -> list[str]:
    lines = [
        f"define internal <{width} x float> @columns.{column}(<{width} x ptr> %rows, i64 %first) alwaysinline {{"
    ]
    for lane in range(width):
        lines.append(f"  %row{lane} = extractelement <{width} x ptr> %rows, i32 {lane}")
        lines.append(f"  %at{lane} = getelementptr inbounds float, ptr %row{lane}, i64 %first")
        lines.append(f"  %v4.{lane} = load <4 x float>, ptr %at{lane}, align 4, !invariant.load !{{}}")
    # Lanes k, k + 4, … side by side, so that the transposition stays within each 128 bits.
    size = _GROUP
    while size < width:
        for lane in (lane for lane in range(width) if lane % (2 * size) < _GROUP):
            halves = f"%v{size}.{lane}", f"%v{size}.{lane + size}"
            lines.append(_shuffle(f"%v{2 * size}.{lane}", *halves, size, list(range(2 * size))))
        size *= 2
    starts, pair, odd = range(0, width, _GROUP), column & 2, 2 * (column & 1)
    zipped = [start + pair + pick for start in starts for pick in (0, width, 1, width + 1)]
    lines.append(_shuffle("%low", f"%v{width}.0", f"%v{width}.1", width, zipped))
    lines.append(_shuffle("%high", f"%v{width}.2", f"%v{width}.3", width, zipped))
    joined = [start + odd + pick for start in starts for pick in (0, 1, width, width + 1)]
    return [
        *lines,
        _shuffle("%column", "%low", "%high", width, joined),
        f"  ret <{width} x float> %column",
        "}",
    ]


def with_definitions(ir: str, width: int) -> str:
    """After vectorising, give the calls their bodies."""
    lines = [re.sub(r"^(declare .* @columns?\.\d|@llvm\.compiler\.used).*$", "", ir, flags=re.MULTILINE)]
    for column in range(_GROUP):
        lines += [
            f"define internal float @column.{column}(ptr %row, i64 %first) alwaysinline {{",
            f"  %at = getelementptr inbounds [1 x float], ptr %row, i64 %first, i64 {column}",
            "  %value = load float, ptr %at",
            "  ret float %value",
            "}",
            *_vector_twin(column, width),
        ]
    return re.sub(r'"vector-function-abi-variant"="[^"]*"', '"grouped"', "\n".join(lines))
