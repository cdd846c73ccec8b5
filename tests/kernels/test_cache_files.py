"""No file in the cache stops a job or changes its answer."""

import shutil

import numba
import numpy as np
import pytest
from numba.core.compiler import CompileResult
from pytest import approx

import mgfast as mg
from mgfast._kernels.simd import cache, jit, shortcuts

from processes import output_of


def total(values):
    found = 0.0
    for place in range(len(values)):
        found += values[place]
    return found


WHOLE = np.arange(6.0)
STRIDED = WHOLE[::2]  # code for contiguous arrays would add up 0, 1 and 2


@pytest.fixture(params=[True, False], ids=["tested Numba", "any Numba"])
def folder(request, tmp_path, monkeypatch):
    (folder := tmp_path / cache._fingerprint()).mkdir()
    monkeypatch.setattr(jit, "cache_folders", lambda: cache.CacheFolders([folder], folder))
    monkeypatch.setattr(shortcuts, "TESTED", shortcuts.TESTED and request.param)
    return folder


def loaded_in_a_new_kernel():
    """How many of its two forms came from the cache. Both must give the right answer."""
    kernel = jit.kernel(total)
    assert (kernel(WHOLE), kernel(STRIDED)) == (15, 6)
    return len(kernel.stats.cache_hits)


def test_a_folder_that_cannot_be_written_to_is_still_read(folder, monkeypatch):
    assert loaded_in_a_new_kernel() == 0
    monkeypatch.undo()
    monkeypatch.setattr(cache, "_candidates", lambda: [folder.parent, folder.parent / "own"])
    monkeypatch.setattr(cache, "_is_writable", lambda other: other != folder)
    monkeypatch.setattr(jit, "cache_folders", cache.cache_folders.__wrapped__)
    assert loaded_in_a_new_kernel() == 2


@pytest.mark.parametrize(
    "spoil",
    [
        lambda content: b"",
        lambda content: content[:100],
        lambda content: content[:-1],
        lambda content: content[:500] + bytes(500) + content[1000:],  # as after a power cut
    ],
    ids=["empty", "cut", "cut at its end", "zeroed within"],
)
def test_a_damaged_file_is_written_anew(folder, spoil):
    assert loaded_in_a_new_kernel() == 0
    for path in folder.iterdir():
        path.write_bytes(spoil(path.read_bytes()))
    assert (loaded_in_a_new_kernel(), loaded_in_a_new_kernel()) == (0, 2)


def test_the_code_for_other_arguments_is_never_used(folder):
    loaded_in_a_new_kernel()
    first, second = folder.iterdir()
    shutil.copyfile(first, second)
    assert loaded_in_a_new_kernel() == 1


def test_a_folder_that_is_deleted_meanwhile(folder):
    folder.rmdir()
    assert loaded_in_a_new_kernel() == 0


@pytest.mark.parametrize("internal", ["_reduce", "_rebuild"])
def test_a_numba_with_other_internals(folder, monkeypatch, internal):
    monkeypatch.delattr(CompileResult, internal)
    assert (loaded_in_a_new_kernel(), loaded_in_a_new_kernel()) == (0, 0)


def test_nothing_is_saved_once_the_folder_stands_for_other_code(folder, monkeypatch):
    monkeypatch.setattr(numba.config, "SLP_VECTORIZE", not numba.config.SLP_VECTORIZE)
    loaded_in_a_new_kernel()
    assert list(folder.iterdir()) == []


@pytest.mark.slow
def test_a_full_disk(tmp_path):
    pytest.importorskip("resource")
    code = """
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
import mgfast as mg
print(mg.rainflow([0, 3, 1, 2, 0])["range"].tolist())
"""
    assert output_of(f"import sys; sys.dont_write_bytecode = True{code}", tmp_path) == (
        f"{mg.rainflow([0, 3, 1, 2, 0])['range'].tolist()}\n"
    )
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


@pytest.mark.slow
def test_a_cut_file_of_a_compiled_life_function(tmp_path):
    code = """
import mgfast as mg, numpy as np
f = mg.life_function([0.005, -0.005, 0.002, -0.001], mg.load_material("ZEK100-O"), keys=["scale"])
print(f.compiled(np.ones(1)))
"""
    exec(code, {})  # other tests need the same kernels, so start from a copy of theirs
    shutil.copytree(cache.cache_folders().writable, tmp_path / "mgfast" / cache._fingerprint())
    output_of(code, tmp_path)
    (path,) = tmp_path.rglob("*by_address*")
    path.write_bytes(path.read_bytes()[:100])
    assert float(output_of(code, tmp_path)) == approx(3130.76, abs=0.01)
    assert path.stat().st_size > 100
