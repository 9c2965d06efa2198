"""Prefetching, which Taichi cannot say and LLVM cannot vectorise: it passes through both as a marked store."""

import re

from lagrangian.device.rows import PREFETCH_MARK

_MARK = re.escape(f"{PREFETCH_MARK:e}")
_STORE = re.compile(rf"store (?:float|double) {_MARK}, ptr (%[\w.]+).*")
_SCATTER = re.compile(
    rf"(?:tail )?call void @llvm\.masked\.scatter\S+ x \w+> splat \(\w+ {_MARK}\), <(\d+) x ptr>[a-z\d ]* (%[\w.]+),.*"
)
_PREFETCH = "call void @llvm.prefetch.p0(ptr {}, i32 0, i32 3, i32 1)"


def without_marks(ir: str) -> str:
    """Scalar code with no prefetching."""
    return _STORE.sub("", ir)


def with_prefetches(ir: str) -> str | None:
    """Finished code with each marked store made a prefetch; None if one took a form that is not known."""

    def each_lane(scatter: re.Match[str]) -> str:
        lanes = {lane: f"%ahead.{scatter.start()}.{lane}" for lane in range(int(scatter[1]))}
        return "\n  ".join(
            f"{name} = extractelement <{scatter[1]} x ptr> {scatter[2]}, i32 {lane}\n  {_PREFETCH.format(name)}"
            for lane, name in lanes.items()
        )

    changed = _SCATTER.sub(each_lane, _STORE.sub(_PREFETCH.format(r"\1"), ir))
    return None if re.search(_MARK, changed) else changed
