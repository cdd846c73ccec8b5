"""A cache that several processes have filled gives every one of them the right lives."""

import itertools
import json
import random

import pytest
from pytest import approx

from kernels.cache_user import ENTRY_POINTS, MATERIALS
from processes import output_of
from support import ROOT

pytestmark = pytest.mark.slow


def faults(cache, entry_points, with_own_names):
    """Each job has a process, in a seeded order. Then two do them all, in opposite orders."""
    jobs = list(itertools.product(entry_points, MATERIALS))
    random.Random(0).shuffle(jobs)
    shares = [*([job] for job in jobs), jobs, jobs[::-1]]
    code = f"""
import sys
sys.path.append({str(ROOT / "tests")!r})
from kernels.cache_user import in_turn
in_turn({shares}, {with_own_names})
"""
    printed = output_of(code, cache).splitlines()
    assert len(printed) == len(shares)
    return [fault for line in printed for fault in json.loads(line)]


def test_every_entry_point_is_right_whoever_filled_the_cache(tmp_path):
    assert faults(tmp_path, ENTRY_POINTS, with_own_names=True) == []


def test_that_would_fail_if_functions_shared_their_names(tmp_path):
    found = faults(tmp_path, ["life", "sweep"], with_own_names=False)
    assert any(fault.startswith(("life of", "sweep of")) for fault in found)


def test_five_programs_in_turn(tmp_path):
    start = """
import numpy as np, mgfast as mg
z, s, h = mg.load_material("ZEK100-O"), mg.load_material("Man-Ten"), [.005, -.005, .002, -.001]
"""
    others = (
        "mg.find_spikes(np.sin(np.arange(999) / 9)); mg.analyze(h, z); mg.rainflow(h); "
        "mg.prepare(h); mg.lives([h], z)"
    )
    sweep = "mg.sweep(h, z, vary={'scale': [1]})[0]"
    programs = {
        "print(mg.life(h, z))": 3130.76,
        f"{others}; print(mg.life(h, s))": 5724.08,
        f"print({sweep})": 3130.76,
        f"{sweep}; print(mg.life([300, -300, 150, -100], s, mg.Notch(2)))": 6737,
        f"mg.life(h, s); print({sweep})": 3130.76,
    }
    lives = [float(output_of(start + program, tmp_path)) for program in programs]
    assert lives == approx(list(programs.values()), rel=1e-4)
