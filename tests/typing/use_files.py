"""A user's program that looks at every signal of a file."""

from typing import assert_type

import mgfast as mg

table = assert_type(mg.read_channels("rig.csv", ["Force", 3], decimal=","), mg.Channels)
for name, values in table.items():
    print(name, values.max(), assert_type(table.units[name], str))
if (time := table.time) is not None:
    assert_type(table.select(time < 10), mg.Channels)
print(table.overview(), table.times["Force"], table.others)

cycles = assert_type(mg.read_spectrum("design.csv", area=130, size="range"), mg.Spectrum)
steel = mg.load_material("steel:600")
print(mg.life(mg.spectrum(cycles.ranges, cycles.counts, cycles.means), steel, "stress"))
print(mg.duty_cycle({"road": (cycles, 2)}, steel, "stress"), mg.equivalent_load(cycles))
