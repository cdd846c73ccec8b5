"""Tubes of extruded AZ31B under tension and torsion."""

import numpy as np

from .. import multiaxial
from .._fit.calibration import fit_material
from .._material import load_material
from .._support.table import Table
from .cases import Case, Lives, published, scores


def axial_torsion() -> Case:
    tests = published("az31b-axial-torsion")
    axial, shear, phase = (tests[name] for name in ("axial_strain", "shear_strain", "phase"))
    kinds = np.select(
        [shear == 0, axial == 0, phase == 0],
        ["axial, fitted", "torsion", "in phase"],
        "90° out of phase",
    )
    fitted_to = {"strain_amplitude": axial[shear == 0], "cycles": tests["cycles"][shear == 0]}
    material = fit_material(lives=fitted_to, base=load_material("AZ31B")).material
    waves = map(multiaxial.sinusoid, axial, shear, phase)
    results = [multiaxial.life(material, axial_strain=e, shear_strain=g) for e, g in waves]
    ours = np.array([result.life for result in results])
    table = Table(path=kinds, axial_strain=axial, shear_strain=shear, tested=tests["cycles"])
    table |= {"ours": ours.round(), "ours / tested": (ours / tests["cycles"]).round(2)}
    lives: Lives = {
        kind: (tests["cycles"][kinds == kind], ours[kinds == kind])
        for kind in dict.fromkeys(kinds.tolist())
    }
    note = (
        "The Coffin-Manson curve is fitted to the axial tests alone, and the other tests are "
        "predicted by the path method. The cyclic curve is the library's, of another batch."
    )
    title, units = "AZ31B tubes in tension and torsion", "Strain amplitudes are fractions."
    return Case(title, table, [*scores(lives), note], lives, other_units=units, tests=tests.rows)
