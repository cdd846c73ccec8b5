"""Running out of memory names the job and a remedy."""

import numpy as np
import pytest

import mgfast as mg

from support import ZEK, run


@pytest.fixture
def little_memory(monkeypatch):
    def empty(shape, *arguments, **keywords):
        if np.prod(shape) > 500_000:
            raise MemoryError("Unable to allocate 99 GiB")
        return usual(shape, *arguments, **keywords)

    usual = np.empty
    monkeypatch.setattr(np, "empty", empty)


@pytest.mark.parametrize(
    ("job", "remedy"),
    [
        (lambda history: mg.analyze(history, ZEK, workers=1), r"Use life\(\)"),
        (mg.rainflow, "RainflowCounter"),
        (lambda history: mg.analyze(history[:999], ZEK).path(1000), "fewer points"),
    ],
)
def test_running_out_of_memory_names_the_job_and_a_remedy(little_memory, job, remedy):
    with pytest.raises(MemoryError, match=f"more memory than is free.*99 GiB.*{remedy}"):
        job(np.tile([0.01, -0.01], 500_000))


def test_the_command_line_shows_no_traceback_for_it(monkeypatch, tmp_path):
    def exhausted(*arguments, **keywords):
        raise MemoryError

    np.save(tmp_path / "long.npy", [0.01, -0.01])
    monkeypatch.setattr("mgfast._jobs.load_file.read_columns", exhausted)
    result = run("rainflow", tmp_path / "long.npy", status=1)
    assert "Error: mgfast rainflow needs more memory" in result.stderr
