"""The names by which users tell warnings apart. They are public: add to them, and rename none."""

from typing import Literal, TypeAlias, get_args

Kind: TypeAlias = Literal[
    # How far a load reaches
    "fails-at-once",
    "above-strength",
    "section-yields",
    "extreme-strain",
    "beyond-tests",
    "small-loops",
    "tiny-stress",
    "compression-loops",
    "no-relaxation",
    # The load itself
    "spike",
    "rare-event",
    "late-overload",
    "no-load-factor",
    "impossible-samples",
    # The limits of a method
    "unsafe-model",
    "asymmetric-masing",
    "hydrostatic-stress",
    "large-shear",
    "principal-stress",
    "unstable-loop",
    "ratcheting",
    "mean-stress-missed",
    "close-gauges",
    "coarse-mesh",
    "low-cycle",
    "beyond-run-out",
    # The material
    "stand-in",
    "stale-estimate",
    "assumed-value",
    "incomplete-material",
    "test-data",
    "poor-fit",
    # Files and options
    "unit",
    "left-out",
    "cut-short",
    "column",
    "not-a-history",
    "missing-values",
    "time",
    "no-effect",
    "not-written",
    # A finite-element model
    "missed-peak",
    "nonlinear-model",
    "several-materials",
    "component-order",
    "repeated-nodes",
    # Of another library, in the output of a command
    "other",
    # Faults of a recording
    "clipped",
    "dead-stretch",
    "coarse-sampling",
]
KINDS: tuple[Kind, ...] = get_args(Kind)
