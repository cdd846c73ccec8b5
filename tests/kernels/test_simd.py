"""The vector maths against mpmath, the machine code, and the compile cache."""

import platform
import re
import shutil
import sys
from pathlib import Path

import mpmath
import numpy as np
import pytest
from pytest import approx

import mgfast as mg
from mgfast._kernels.simd import vector_math
from mgfast._kernels.simd.jit import _OPTIONS
from mgfast._kernels.simd.lanes import WIDTH
from mgfast._kernels.simd.transfer import load, store

from processes import finish, start
from support import ZEK

numba = pytest.importorskip("numba")
TINY = np.geomspace(1e-200, 1, 80)
DEMO = 'import mgfast as mg; print(mg.life([0.01, -0.01, 0.004, 0], mg.load_material("ZEK100-O")))'
SOLVER = "from mgfast._kernels.drivers.twinning import solve_twinning"
EXPECTED = approx(mg.life([0.01, -0.01, 0.004, 0], ZEK), rel=1e-12)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("exp", np.linspace(-600, 600, 1600)),
        ("expm1", np.concatenate([TINY, -TINY, np.linspace(-30, 30, 1600)])),
        ("log", np.concatenate([np.geomspace(1e-300, 1e300, 800), np.linspace(0.5, 2.001, 800)])),
        ("log1p", np.concatenate([TINY, -0.9 * TINY, np.geomspace(1, 1e200, 800)])),
    ],
)
def test_vector_maths(name, values):
    function, found = getattr(vector_math, name), values.copy()

    @numba.jit(**_OPTIONS)
    def apply(array):
        for first in range(0, len(array), WIDTH):
            store(array, first, function(load(array, first)))

    apply(found)
    assert found == approx(
        [float(getattr(mpmath, name)(value)) for value in values], rel=3e-13, abs=0
    )


@pytest.mark.parametrize("amplitude", np.geomspace(1e-7, 1e-3, 9))
def test_the_energy_of_a_tiny_loop_does_not_cancel(amplitude):
    result = mg.analyze([0.01, -0.01, amplitude, -amplitude], ZEK)
    loop = result.loops.select(0)
    strain, stress = (values[1:].reshape(-1, 2048) for values in result.path(2048))
    out, back = (
        np.trapezoid(
            np.append(stress[k - 1, -1], stress[k]) - loop["stress_min"],
            np.append(strain[k - 1, -1], strain[k]),
        )
        for k in (2, 3)
    )
    assert loop["plastic_energy"] == approx(out + back, rel=1e-5, abs=1e-17)


@pytest.mark.slow
@pytest.mark.skipif(
    platform.machine() != "x86_64" or sys.platform != "linux", reason="reads x86 assembly"
)
@pytest.mark.parametrize(
    ("processor", "features", "register"),
    [
        ("skylake-avx512", "+avx512f,+fma", "zmm"),
        ("haswell", "+avx2,+fma", "ymm"),
        ("x86-64", "+sse2", "xmm"),
    ],
)
def test_real_vector_instructions_and_the_same_life_on_older_processors(
    tmp_path, processor, features, register
):
    if features.split(",")[0][1:] not in Path("/proc/cpuinfo").read_text():
        pytest.skip(f"this processor lacks {features}")
    show = f"; {SOLVER}; print(*solve_twinning.inspect_asm().values())"
    life, assembly = finish(
        start(
            DEMO + show,
            tmp_path,
            NUMBA_CACHE_DIR=str(tmp_path),
            NUMBA_CPU_NAME=processor,
            NUMBA_CPU_FEATURES=features,
        )
    ).split("\n", 1)
    assert float(life) == EXPECTED
    assert (
        len(re.findall(rf"(?:mul|fmadd\d+)pd\s.*%{register}", assembly))
        > 10 * len(re.findall(r"(?:mul|fmadd\d+)sd\s", assembly))
        > 0
    )
    assert ("%zmm" in assembly) == (register == "zmm")
    assert not re.search(r"\$(exp|log|pow|tanh)\b", assembly)


@pytest.mark.slow
def test_the_lane_count_of_other_processors_gives_the_same_life(tmp_path):
    other = str({8: 16, 16: 8}[WIDTH])
    show = "; from mgfast._kernels.simd.lanes import WIDTH; print(WIDTH)"
    life, width = finish(start(DEMO + show, tmp_path, MGFAST_TEST_WIDTH=other)).split()
    assert (float(life), width) == (EXPECTED, other)


@pytest.mark.slow
def test_the_cache_with_racing_processes_a_read_only_install_damage_and_an_upgrade(tmp_path):
    install, cache = tmp_path / "install", tmp_path / "cache"
    shutil.copytree(
        Path(mg.__file__).parent, install / "mgfast", ignore=shutil.ignore_patterns("__pycache__")
    )
    files = sorted(install.rglob("*"))
    # A kernel that compiles quickly, and whose callee is in another file.
    code = """
import mgfast as mg, numpy as np
from mgfast._kernels.drivers.screening import loop_damages
from mgfast._kernels.simd.table import NO_TABLE
from mgfast._model.options import Options
from mgfast._model.setup import checked_setup
setup, _ = checked_setup(mg.load_material("ZEK100-O"), "strain", Options("coffin-manson"))
amplitudes, damages = np.full(16, 0.01), np.empty(16)
loop_damages(setup.packed, NO_TABLE, amplitudes, *np.zeros((3, 16)), damages)
print(1 / damages[0], len(loop_damages.stats.cache_hits), mg.__file__)
"""
    expected = approx(mg.life([0.01, -0.01], mg.load_material("ZEK100-O"), model="coffin-manson"))

    def results(count=1):
        processes = [
            start(
                code,
                install,
                XDG_CACHE_HOME=str(cache),
                LOCALAPPDATA=str(cache),
                PYTHONDONTWRITEBYTECODE="1",
            )
            for _ in range(count)
        ]
        found = [finish(process).split() for process in processes]
        assert all(Path(file).is_relative_to(install) for *_, file in found)
        return [(float(life), hits == "1") for life, hits, _ in found]

    for path in files:
        path.chmod(0o555)
    assert [life for life, _ in results(3)] == [expected] * 3
    assert results() == [(expected, True)]
    assert sorted(install.rglob("*")) == files  # permissions do not bind root, so look
    for path in files:
        path.chmod(0o755)

    for path in cache.rglob("*.nbc"):
        path.write_bytes(path.read_bytes()[:100])
    assert results() + results() == [(expected, False), (expected, True)]

    callee = install / "mgfast" / "_kernels" / "physics" / "damage.py"
    callee.write_text(callee.read_text().replace("2.0 * exp(-t)", "4.0 * exp(-t)"))
    assert [(2 * life, hit) for life, hit in results()] == [(expected, False)]
