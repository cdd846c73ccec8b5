"""Jobs of every kind, whose lives are recorded so that none can move unnoticed.

A life that is corrected on purpose is recorded anew, and gets a step in docs/upgrading.md.
"""

import itertools
from pathlib import Path

import numpy as np

import mgfast as mg

# Synthetic. Where compression governs, the envelope is built from its other tip.
SHAPES = {
    "reversed": np.array([1, -1, 0.6, -0.4]),
    "tensile": np.array([1, -0.3, 0.7, 0.1]),
    "compressive": np.array([-1, 0.4, -0.7, 0.1]),
}
NOTCHES = {
    f"{rule}{', plane strain' * plane}": mg.Notch(2.5, rule, plane)
    for rule in ("neuber", "glinka", "glinka-cp")
    for plane in (False, True)
}


def materials():
    """Each with a nominal stress at which a notch yields clearly."""
    asymmetric = Path(__file__).parent.parent / "reference" / "asymmetric.toml"
    return {
        "ZEK100-O": (mg.load_material("ZEK100-O"), 110),
        "asymmetric": (mg.load_material(asymmetric), 110),
        "Man-Ten": (mg.load_material("Man-Ten"), 280),
        "steel:600": (mg.load_material("steel:600"), 280),
    }


def _uniaxial(material, nominal):
    controls = {"strain": ("strain", 0.008), "stress": ("stress", 1.4 * nominal)}
    controls |= {name: (notch, nominal) for name, notch in NOTCHES.items()}
    for shape, (name, (control, peak)) in itertools.product(SHAPES, controls.items()):
        history = peak * SHAPES[shape]
        lives = [mg.life(history, material, control, model=each) for each in material.life_models]
        yield f"{name}, {shape}", [*lives, mg.life(history, material, control, published=True)]


def _others(material, nominal):
    small, large = 0.6 * nominal * SHAPES["tensile"], nominal * SHAPES["compressive"]
    events = {"road": (small, 200), "kerb": (large, 0.5)}
    yield "duty cycle", [mg.duty_cycle(events, material, mg.Notch(2.5)).life]

    axial, shear = mg.multiaxial.sinusoid(1, 1, phase=90)
    tube = mg.multiaxial.life(material, axial_strain=0.004 * axial, shear_strain=0.006 * shear)
    stress = 2 * nominal * np.column_stack([axial - 0.2, 0.3 * axial, 0.5 * shear])
    yield "multiaxial", [tube.life, mg.multiaxial.life(material, stress=stress).life]

    cases = [[[2, 0.5, 0], [1, 0, 0.8], [-1.5, 0, 0]], [[0, 0, 1], [0.5, -1, 0], [0.5, 0.5, 0.5]]]
    loads = nominal * np.column_stack([axial + 0.1, shear])
    for method in ("path", "planes", "principal"):
        found = mg.field.life(cases, loads, material, method=method, screen=False)
        yield f"field, {method}", found.life.tolist()

    bar = mg.bending.round_bar(8)
    moments = 1.8 * nominal * bar.section_modulus * SHAPES["tensile"]
    yield "bending", [mg.bending.life(bar, material, moments).life]


def lives():
    return {
        f"{name}: {job}": found
        for name, (material, nominal) in materials().items()
        for job, found in itertools.chain(_uniaxial(material, nominal), _others(material, nominal))
    }
