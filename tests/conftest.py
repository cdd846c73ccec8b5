import gc
import os
import shutil
import signal

import pytest
from hypothesis import HealthCheck, Phase, settings

# Idle BLAS threads spin on the core that the other worker needs. Workers inherit this setting.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# At Python's usual threshold, the collector takes a sixth of the time of compiling.
gc.set_threshold(200_000)

_COMMON = {
    "deadline": None,
    "database": None,
    "suppress_health_check": list(HealthCheck),
    "report_multiple_bugs": False,
    "phases": set(Phase) - {Phase.explain},
}
settings.register_profile("quick", max_examples=50, derandomize=True, **_COMMON)
settings.register_profile("few", max_examples=8, derandomize=True, **_COMMON)
settings.register_profile("long", max_examples=3000, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# Between them these reach every kernel, on inputs that plain Python gets through.
_INTERPRETED = (
    "test_reference_cases.py",
    "test_edge_inputs.py",
    "test_counts_equal",
    "test_no_residue",
    "test_streaming",
    "test_a_repeating_block",
    "test_a_sweep_equals",
    "test_the_path_passes",
    "test_points_of_a_power_law",
    "test_a_fibre_follows",
    "test_known_first_loadings",
    "test_known_amplitudes",
    "test_pure_axial_load",
    "test_ratcheting",
    "test_exact_loops_give_back",
    "test_equals_the_naive_chain",
    "test_a_clean_table",
    "test_each_loop_has_the_life_of_the_plain_equations",
    "test_the_limit_of_the_median",
    "test_spikes_are_found",
    "test_life_function.py::test_it_equals_life",
    "test_replay_does_what_numpy_does",
    "test_a_node_has_the_life_of_its_worse_face",
    "test_planes_and_principal_stress_against_numpy",
    "test_the_bound_holds_for_a_confidence_limit",
    "test_the_counted_bound",
    "test_a_gate_takes_out",
    "test_a_short_signal_is_thinned",
    "test_a_short_signal_is_gated",
    "test_the_joined_path_is_that_of_the_loads_written_out[repeats0",
)
# The chain from a history to a life, and the rules of the house, less the tests marked slow.
_QUICK = tuple(
    f"tests/{start}"
    for start in (
        "analysis",
        "material",
        "studies/test_sweep",
        "test_architecture",
        "test_released",
    )
)


@pytest.fixture(scope="session", autouse=True)
def interruptible():
    """A background job inherits an ignored SIGINT, and would pass that on to its subprocesses."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.fixture
def table(tmp_path):
    """Writes its arguments as the lines of a CSV file, and gives the path."""

    def write(*lines):
        (path := tmp_path / "table.csv").write_text("\n".join(lines), "utf-8")
        return path

    return write


@pytest.fixture(scope="session")
def written_examples(tmp_path_factory):
    import mgfast as mg

    mg.write_examples(folder := tmp_path_factory.mktemp("examples"))
    return folder


@pytest.fixture
def in_examples(written_examples, tmp_path, monkeypatch):
    """The test runs in its own copy of the folder that `mgfast examples` writes."""
    shutil.copytree(written_examples, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    """A few tests take minutes, so a worker that is free must take over the tests behind them."""
    from xdist.scheduler import WorkStealingScheduling

    return WorkStealingScheduling(config, log)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if any(name in item.nodeid for name in _INTERPRETED):
            item.add_marker(pytest.mark.interpreted)
        if item.nodeid.startswith(_QUICK) and not item.get_closest_marker("slow"):
            item.add_marker(pytest.mark.quick)
