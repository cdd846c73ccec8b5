"""A user's program for one history. Like its neighbours, it is type-checked and not run."""

from typing import assert_type

import mgfast as mg

print(mg.write_examples("tutorial")[0].name)
print(mg.compile_kernels(workers=2).name)
material: mg.Material = mg.load_material(mg.library_names()[0])
history = mg.read_history("loads.csv", "Force", area=60)
notch = mg.Notch(2.5, "glinka", plane_strain=True)

result = assert_type(mg.analyze(history, material, notch), mg.Analysis)
assert_type(result.life, float)
assert_type(result.loops, mg.Table)
assert_type(mg.life([0.01, -0.01], material, model="swt"), float)
assert_type(mg.life(mg.prepare(history), material, "stress"), float)
assert_type(mg.prepare(history, tolerance=0.01).tolerance, float | None)
cycles = assert_type(mg.rainflow(history, "repeat"), mg.Cycles)
print(len(mg.find_spikes(history)))
assert_type(mg.read_channels("loads.csv").units, dict[str, str])
mg.report(result, "report.html")

mg.plot.history(history, label="Stress, MPa").set_title("Load")
mg.plot.rainflow_matrix(cycles)
mg.plot.exceedance_spectrum(cycles)
mg.plot.against_masing(material, 0.01)
mg.plot.turning_points(result)
mg.plot.loops(result)
mg.plot.notch_construction(result)
mg.plot.damage_by_amplitude(result)
mg.plot.damage_along_history(result)
mg.plot.life_curve(result)
