"""The whole chain against pyLife's counting alone, each pair in a new process.

pyLife counts up to twice as fast once the C allocator keeps freed memory, and that depends on what
the process did before. So it is timed both as a process starts, and with the allocator told to.
"""

import os
import sys
import timeit

import pytest

import mgfast as mg

from measuring import material_sweep, pylife_counter, python, reversals_in
from support import ZEK, noise

KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(1 << 30)}


def seconds_a_reversal(job, rounds):
    """Ours and pyLife's. They take turns, and pyLife repeats to run about as long."""
    signal = noise(1_000_000, 0.01)
    count, reversals = pylife_counter(signal), reversals_in(signal)
    ours, work, repeats = {
        "life": (lambda: mg.life(signal, ZEK, workers=1), reversals, 1),
        "sweep": (material_sweep, 1e7, 10),
    }[job]
    turns = [
        (timeit.timeit(ours, number=1) / work, timeit.timeit(count, number=repeats) / repeats)
        for _ in range(rounds)
    ]
    least_ours, least_peer = map(min, zip(*turns, strict=True))
    return least_ours, least_peer / reversals


@pytest.mark.parametrize("allocator", [{}, KEEP_MEMORY], ids=["default", "tuned"])
@pytest.mark.parametrize(("job", "rounds", "target"), [("life", 60, 1.5), ("sweep", 12, 1.25)])
def test_against_counting(score, job, rounds, target, allocator):
    pytest.importorskip("pylife")
    environment, runs = allocator | {"PYTHONPATH": os.pathsep.join(sys.path)}, []
    score.seconds(
        lambda: runs.append(python(__file__, job, rounds if score.timed else 1, **environment)), 1
    )
    ours, peer = map(float, runs[0].stdout.split())
    label = f"{job}, a reversal, to pyLife only counting"
    if allocator:
        score.compare(f"{label}, allocator tuned", ours / peer)
    else:
        score.compare(label, ours / peer, at_most=target)
        score.figure(job, 1e9 * ours, "ns/reversal")
    score.figure("  pyLife counting beside it", 1e9 * peer, "ns/reversal")


if __name__ == "__main__":
    print(*seconds_a_reversal(sys.argv[1], int(sys.argv[2])))
