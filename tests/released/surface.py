"""What a release shows to its users, as plain data.

Run with a release's mgfast first on the path, this writes that release's record into a folder:

    PYTHONPATH=RELEASE:tests python tests/released/surface.py tests/released/0.2
"""

import inspect
import json
import pickle
import sys
from pathlib import Path

import click
import numpy as np
from click.testing import CliRunner
from scipy import stats

import mgfast as mg
from mgfast._cli import main

from released import jobs

MODULES = [mg, mg.plot, mg.bending, mg.notch_energy, mg.multiaxial, mg.field]
BLOCK = [0.01, -0.01, 0.006, -0.004]
LEVELS = np.repeat([0.012, 0.008, 0.006, 0.004], 2)
SPREAD = np.tile([0.8, 1.25], 4)  # synthetic scatter

# The program reads these files, which `write_inputs` makes.
COMMANDS = [
    "demo",
    "life loads.txt --material ZEK100-O",
    "rainflow loads.txt",
    "materials",
    "materials ZEK100-O",
    "sweep grid.toml",
    "sweep random.toml",
    "fit --lives lives.csv --base ZEK100-O",
    "bending --material ZEK100-O --round 8 --moment 8000",
    "bending --material ZEK100-O --round 8 --moment 8000 --rotating",
    "bending --material ZEK100-O --round 8 --table 100 200 2",
    "notch-energy --material ZK60-T5 --bar 16 --depth 1.5 --radius 1.5 --stress-range 114",
    "multiaxial life --material AZ31B-F --axial 0.004 --shear 0.006 --phase 90",
    "multiaxial angle --stresses 13.33 -3.76 2.51",
    "multiaxial fit loop.csv --modulus 44000",
    "validate smooth crack-angles",
    "channels loads.txt",
    "duty duty.toml",
    "field model.csv loads.txt --material ZEK100-O",
]


def parameters(function):
    """Name, kind and default of each, in order."""
    return [
        [name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for name, p in inspect.signature(function).parameters.items()
        if name != "self"
    ]


def functions():
    found = {}
    for module in MODULES:
        for name in module.__all__:
            value = getattr(module, name)
            is_builtin = isinstance(value, type) and issubclass(value, (BaseException, dict))
            found[f"{module.__name__}.{name}"] = [] if is_builtin else parameters(value)
    return found


def synthetic_tests(material):
    """A table of lives with stresses and energies, from the material's own loops."""
    results = [mg.analyze([level, -level], material) for level in LEVELS]
    columns = "strain_amplitude", "stress_max", "stress_min", "plastic_energy"
    table = {name: np.array([r.loops[name][0] for r in results]) for name in columns}
    return table | {"cycles": np.round(SPREAD * [r.life for r in results])}


def results():
    """One of each kind of result, by the call that gives it."""
    zek, forged, zk60 = map(mg.load_material, ("ZEK100-O", "AZ31B-F", "ZK60-T5"))
    bar, groove = mg.bending.round_bar(8), mg.notch_energy.grooved_bar(16, 1.5, 1.5)
    loops = [mg.analyze([level, -level], zek).path(32) for level in (0.01, 0.02)]
    tests, steel_loop = synthetic_tests(zek), mg.analyze(BLOCK[:2], forged).path(32)
    fit = mg.fit_material(lives=tests, base=zek)
    tube = mg.multiaxial.tube(forged, axial_strain=BLOCK)
    files = mg.field.example()
    model, channels = mg.field.read(files.model), mg.read_channels(files.loads)
    field = mg.field.life(model, channels, zek)
    at_notch = mg.multiaxial.life(zek, stress=np.outer(BLOCK, [2e4, 0, 5e3]))
    return {
        "Material": zek,
        "Notch": mg.Notch(2),
        "Program": mg.Program([(BLOCK, 2)]),
        "RainflowCounter": mg.RainflowCounter(),
        "analyze": mg.analyze(BLOCK, zek),
        "analyze.loops": mg.analyze(BLOCK, zek).loops,
        "rainflow": mg.rainflow(BLOCK),
        "monte_carlo": mg.monte_carlo(BLOCK, zek, vary={"scale": stats.norm(1, 0.01)}, samples=8),
        "step_test": mg.step_test(mg.Program([(BLOCK, 1000)]), zek),
        "reduce_record": mg.reduce_record(*(np.tile(part[1:], 12) for part in loops[0])),
        "fit_hysteresis": mg.fit_hysteresis(loops, 44080),
        "fit_weibull": mg.fit_weibull(LEVELS, tests["cycles"]),
        "fit_material": fit,
        "fit_material.life_curves": fit.life_curves["swt"],
        "bending.round_bar": bar,
        "bending.first_loading": mg.bending.first_loading(bar, zek, 8000),
        "bending.follow": mg.bending.follow(bar, zek, [8000, 0]),
        "bending.rotating": mg.bending.rotating(bar, zek, 8000),
        "bending.life_table": mg.bending.life_table(bar, zek, [150]),
        "notch_energy.grooved_bar": groove,
        "notch_energy.solve": mg.notch_energy.solve(groove, zk60),
        "multiaxial.tube": tube,
        "multiaxial.solid": mg.multiaxial.solid(forged, [np.diag([0.01, 0, 0])]),
        "multiaxial.critical_plane": mg.multiaxial.critical_plane(forged, **tube.channels),
        "multiaxial.fit_chaboche": mg.multiaxial.fit_chaboche([steel_loop]),
        "prepare": mg.prepare(BLOCK),
        "read_channels": channels,
        "life_function": mg.life_function(BLOCK, zek),
        "duty_cycle": mg.duty_cycle({"all": (BLOCK, 2)}, zek),
        "duty_cycle.events": mg.duty_cycle({"all": (BLOCK, 2)}, zek).events,
        "multiaxial.life": at_notch,
        "field.example": files,
        "field.read": model,
        "field.life": field,
        "field.life.hot_spots": field.hot_spots,
        "field.life.worst": field.worst,
    }


def attributes(result):
    """Each public attribute, with its parameters if it is a method, and a table's columns."""
    inherited = dir(dict) if isinstance(result, dict) else dir(tuple)
    found = {f"[{column}]": [] for column in result} if isinstance(result, dict) else {}
    for name in dir(result):
        if not name.startswith("_") and name not in inherited:
            value = getattr(result, name)
            found[name] = parameters(value) if inspect.ismethod(value) else []
    return found


def options(command=main, words=()):
    """For each command, every spelling of its options: how many values, and the choices."""
    if isinstance(command, click.Group):
        context = click.Context(command)
        return {
            name: found
            for part in command.list_commands(context)
            for name, found in options(command.get_command(context, part), (*words, part)).items()
        }
    return {
        " ".join(words): {
            spelling: {
                "values": 0 if getattr(option, "is_flag", False) else option.nargs,
                "required": option.required,
                "choices": list(getattr(option.type, "choices", [])),
            }
            for option in command.params
            for spelling in (option.opts if isinstance(option, click.Option) else ["argument"])
        }
    }


def write_inputs():
    zek = mg.load_material("ZEK100-O")
    np.savetxt("loads.txt", BLOCK)
    tests = synthetic_tests(zek)
    loop = np.transpose(mg.analyze(BLOCK[:2], mg.load_material("AZ31B-F")).path(32))
    np.savetxt("loop.csv", loop, delimiter=",", header="strain,stress", comments="")
    rows = np.column_stack(list(tests.values()))
    np.savetxt("lives.csv", rows, delimiter=",", header=",".join(tests), comments="")
    Path("model.csv").write_text("node,sxx,syy,sxy\n1,2e4,0,0\n2,1e4,0,5e3\n")
    Path("duty.toml").write_text(
        'material = "ZEK100-O"\nevents.all = {history = "loads.txt", repeats = 2, length = "1 km"}'
    )
    head = 'history = "loads.txt"\nmaterial = "ZEK100-O"\n'
    Path("grid.toml").write_text(f"{head}vary.scale = [1, 2]")
    Path("random.toml").write_text(
        f'{head}vary.scale = {{distribution = "uniform", loc = 1, scale = 0.1}}\n'
        "monte_carlo = {samples = 16, sensitivity = true, target_life = 100}"
    )


def _dotted_keys(content, prefix=""):
    if isinstance(content, list):
        content = content[0] if content else None
    for key, value in content.items() if isinstance(content, dict) else ():
        yield prefix + key
        yield from _dotted_keys(value, f"{prefix}{key}.")


def json_keys(command):
    result = CliRunner().invoke(main, [*command.split(), "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return sorted(_dotted_keys(json.loads(result.stdout)))


def write_record(folder):
    zek = mg.load_material("ZEK100-O")
    measured = {"strain": [0.002, 0.005, 0.01, 0.02], "stress": [80.0, 125.0, 150.0, 175.0]}
    materials = {
        "library": zek,
        "masing": mg.load_material("AZ31B-F"),
        "notch-energy": mg.load_material("ZK60-T5"),
        "fitted": mg.fit_material(lives=synthetic_tests(zek), base=zek, name="synthetic").material,
        "measured-curve": zek.replace({"name": "synthetic", "cyclic_curve.compression": measured}),
        "estimated": mg.load_material("steel:600").replace(
            {"part.roughness": 25, "part.damage_sum": 0.5}
        ),
    }
    for name, material in materials.items():
        material.save(folder / f"{name}.toml")
    kept = materials["fitted"], mg.Notch(2.5, "glinka", True)
    (folder / "material-and-notch.pickle").write_bytes(pickle.dumps(kept))
    lives = {
        name: {model: mg.life(BLOCK, material, model=model) for model in material.life_models}
        for name, material in materials.items()
    }
    with CliRunner().isolated_filesystem():
        write_inputs()
        record = {
            "functions": functions(),
            "results": {name: attributes(result) for name, result in results().items()},
            "commands": options(),
            "json": {command: json_keys(command) for command in COMMANDS},
            "lives": lives,
            "design life": {"fitted": mg.life(BLOCK, materials["fitted"], probability=0.05)},
            "jobs": jobs.lives(),
        }
    sections = [
        f'"{name}": {{\n'
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
        + "\n}"
        for name, part in record.items()
    ]
    (folder / "record.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir(exist_ok=True)
    write_record(Path(sys.argv[1]).resolve())
