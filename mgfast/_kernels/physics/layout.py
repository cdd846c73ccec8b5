"""The two data layouts that all material kernels share.

A *model* is a material with its load rule and life curve: an array with one row a number and
one column a lane, so that the lanes may hold one material or WIDTH different ones.
A *point* is a turning point with the branch that leaves it and the loop that would end at it.
"""

from typing import NamedTuple

from ..simd.lanes import Lanes

# Load rules. INELASTIC is internal: it finds the stress at a given inelastic strain.
STRAIN, STRESS, INELASTIC, NEUBER, GLINKA, GLINKA_CP = range(6)
# The curve that a point lies on.
DALLMEIER, MASING, TENSION, COMPRESSION = range(4)
# What a life curve is a function of.
AMPLITUDE, SWT, PLASTIC_ENERGY, TOTAL_ENERGY, MORROW, P_RAM = range(6)

# Rows of a model. The first are switches, equal in all lanes.
RULE, BRANCH, PLANE_STRAIN, PUBLISHED, PARAMETER, POWER_LAW = range(6)
SEGMENTS = 6  # two rows: of the tensile and of the compressive cyclic curve
TWO_CURVES = 8  # whether the loops' tips lie on a compressive curve of its own
LOWER_LIMIT = 9  # whether lives are lower confidence limits
MODULUS, POISSON, NOTCH_FACTOR, ELASTIC_CONSTRAINT = range(10, 14)
PSEUDO_SLOPE, TWIN_STRAIN, TWIN_RATE, TWIN_STRESS, MEMORY_RATIO = range(14, 19)
# Two rows each, ascending then descending: t = −σ_p/50, logistic(t), softplus(t) and its integral.
PSEUDO_START, PSEUDO_SHARE, PSEUDO_SOFTPLUS, PSEUDO_INTEGRAL = range(19, 27, 2)
# Two rows each, one a term of the life curve: ln A and b in A·(2N)^b.
LIFE_LOG_COEFFICIENT, LIFE_EXPONENT = 27, 29
# A lower limit lies √(floor + growth·(ln 2N − centre)²) below ln 2N.
LIMIT_FLOOR, LIMIT_GROWTH, LIMIT_CENTRE = range(31, 34)
SMALL_AMPLITUDE = 34  # below which a loop is far smaller than any that was tested
TWO_SLOPES = 35  # a switch: the two terms are lines that meet at a knee, and are not added
# Two rows, for a tensile and a compressive mean stress: k of P_RAM, or Morrow's 1/σ_f.
MEAN_STRESS = 36
HARMFUL_AMPLITUDE = 38  # above which a loop would do damage, were it not in compression
CURVES = 39

# From row CURVES on: the segments of the tensile, then of the compressive cyclic curve.
# On each, ln ε_p is a cubic in ln σ − KNOT, and AREA is ∫ ε_p dσ up to the knot.
KNOT, CUBIC, AREA, SEGMENT_ROWS = 0, 1, 5, 6


class Branch(NamedTuple):
    """The inelastic strain along a Dallmeier branch. Other curves use none of it."""

    rate: Lanes  # 2a/S
    onset: Lanes  # U(0)
    shift: Lanes  # taken off rate · x where the true U(0) is too small for a float; else 0
    twin: Lanes  # m_pl · T · U(0) · (1 − U(0))
    pseudo: Lanes  # m_ps · P
    direction: Lanes  # +1 ascending, −1 descending


class Point(NamedTuple):
    stress: Lanes  # equivalent uniaxial
    span: Lanes  # X, the stress range from its origin, which is the aim of the next branch
    local_strain: Lanes  # what a gauge would read: the primed values in plane strain
    local_stress: Lanes
    # The branch that leaves it:
    rate: Lanes
    onset: Lanes  # or −shift, if there is one
    twin: Lanes
    pseudo: Lanes
    reach: Lanes  # the elastic stress range of the load that arrives at the aim
    last_slope: Lanes  # d reach / d span at the aim, for first guesses
    bend: Lanes  # a notch rule's g is 1 / (1 + bend · L²)
    yield_span: Lanes  # σ_y of Cp
    # The loop between it and its origin:
    amplitude: Lanes
    plastic_energy: Lanes
    tip_stress: Lanes
    origin_stress: Lanes


class Tips(NamedTuple):
    """All that a life model needs of a loop: the last fields of `Point`."""

    amplitude: Lanes
    plastic_energy: Lanes
    tip_stress: Lanes
    origin_stress: Lanes


class Leaving(NamedTuple):
    """A branch with all that finds a point on it: the middle fields of `Point`."""

    rate: Lanes
    onset: Lanes
    twin: Lanes
    pseudo: Lanes
    reach: Lanes
    last_slope: Lanes
    bend: Lanes
    yield_span: Lanes


STRESS_FIELD = Point._fields.index("stress")
