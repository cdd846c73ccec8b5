"""`run_study` gives what the calls that its file describes give."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mgfast as mg

from support import noise

LOADS = noise(100, 250)
STEEL = mg.load_material("steel:600").replace({"part.roughness": 25, "part.damage_sum": 0.3})


@pytest.fixture
def study_of(tmp_path):
    def run(text):
        np.savetxt(tmp_path / "loads.txt", LOADS)
        head = 'history = "loads.txt"\nmaterial = "steel:600"\nroughness = 25\ndamage_sum = 0.3\n'
        (tmp_path / "study.toml").write_text(head + text)
        return mg.run_study(tmp_path / "study.toml")

    return run


def test_a_grid(study_of):
    study = study_of("vary.kt = [2, 3]\nvary.scale = [0.5, 1]")
    expected = [mg.life(LOADS * s, STEEL, mg.Notch(kt)) for kt in (2, 3) for s in (0.5, 1)]
    assert_allclose(study.table["life"], expected)
    assert study.varied == ("kt", "scale") and study.monte_carlo is None


def test_random_samples_with_the_scatter_and_the_warnings(study_of, tmp_path):
    text = 'kt = 2\nvary.scale = {distribution = "norm", loc = 2, scale = 0.1}\n'
    study = study_of(text + "monte_carlo = {samples = 50, seed = 3, scatter = true}")
    vary = {"scale": stats.norm(2, 0.1)}
    with pytest.warns(mg.FatigueWarning) as given:
        direct = mg.monte_carlo(LOADS, STEEL, mg.Notch(2), vary, samples=50, seed=3, scatter=True)
    assert_allclose(study.monte_carlo.lives, direct.lives)
    assert study.warnings == tuple(str(warning.message) for warning in given)
    mg.report(study, tmp_path / "report.html")
    assert "assumed</th><td>estimated material; roughness Rz 25" in (
        tmp_path / "report.html"
    ).read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "cause"), [("vary.scale = []", "has no values"), ("vary.elastic = {}", "lacks vary")]
)
def test_a_study_of_nothing_is_refused(study_of, text, cause):
    with pytest.raises(mg.InputError, match=cause):
        study_of(text)
