"""Evaluating piecewise polynomials."""

from typing import Any

from mudrock.checks import Array
from mudrock.kernels.compiling import kernel

TERMS = 16
"""The coefficients of one polynomial."""


@kernel
def polynomial_values(coefficients: Array, pieces: Any, places: Array, out: Array) -> None:
    """out[row, i] = Σ coefficients[pieces[i], row, k] places[i]ᵏ."""
    for row in range(len(out)):
        for i in range(len(places)):
            piece, x = pieces[i], places[i]
            square = x * x
            fourth = square * square
            value = 0.0
            for k in range(TERMS - 4, -1, -4):  # Horner's rule alone would wait on each term in turn.
                low = coefficients[piece, row, k] + x * coefficients[piece, row, k + 1]
                high = coefficients[piece, row, k + 2] + x * coefficients[piece, row, k + 3]
                value = low + square * high + fourth * value
            out[row, i] = value
