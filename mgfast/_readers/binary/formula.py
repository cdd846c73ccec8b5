"""The arithmetic with which an MDF file turns raw counts into values.

It is walked as a tree of known operations, and never run as code.
"""

import ast
from collections.abc import Callable

import numpy as np

from ..._support.arrays import Floats

_MAX_LENGTH = 1000
_OPERATORS: dict[type, Callable[..., Floats]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.UAdd: np.positive,
    ast.USub: np.negative,
}
# "log" is left out, since writers differ on its base.
_FUNCTIONS: dict[str, np.ufunc] = {
    "pow": np.power,
    "ln": np.log,
    **{name: getattr(np, name) for name in ("abs", "sqrt", "exp", "log10")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan")},
}


def _value(node: ast.expr, raw: Floats) -> Floats | float:
    match node:
        case ast.Constant(value=int(number) | float(number)):
            return float(number)
        case ast.Name(id="x" | "x1"):
            return raw
        case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_value(operand, raw))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_value(left, raw), _value(right, raw))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if (
            name in _FUNCTIONS and len(arguments) == _FUNCTIONS[name].nin
        ):
            return _FUNCTIONS[name](*(_value(argument, raw) for argument in arguments))
    raise SyntaxError


def apply_formula(formula: str, raw: Floats) -> Floats | None:
    """None if the formula holds more than plain arithmetic. ^ is a power to some, XOR to others."""
    if len(formula) > _MAX_LENGTH:
        return None
    try:
        tree = ast.parse(formula.strip(" \t\r\n\0").lower(), mode="eval")
        with np.errstate(all="ignore"):  # what is not finite is reported with its place
            return np.broadcast_to(_value(tree.body, raw), raw.shape)
    except (SyntaxError, ValueError, RecursionError, OverflowError):
        return None
