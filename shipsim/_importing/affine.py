"""Turning, scaling and shifting, as 3 by 3 matrices that act from the right first."""

import math

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry


def affine(scale: float = 1.0, turn: float = 0.0, shift: ArrayLike = (0, 0)) -> np.ndarray:
    """Scale, turn anticlockwise by so many radians, and then shift."""
    cos, sin, (x, y) = scale * math.cos(turn), scale * math.sin(turn), np.asarray(shift)
    return np.array([[cos, -sin, x], [sin, cos, y], [0, 0, 1]])


def applied(matrix: np.ndarray, points: ArrayLike) -> np.ndarray:
    """Points, with x and y on the last axis, moved by a matrix."""
    return np.asarray(points, float) @ matrix[:2, :2].T + matrix[:2, 2]


def moved(matrix: np.ndarray, shape: BaseGeometry) -> BaseGeometry:
    """A shape moved by a matrix."""
    return shapely.transform(shape, lambda xy: applied(matrix, xy))


def scale_of(matrix: np.ndarray) -> float:
    """By how much a matrix stretches lengths."""
    return math.sqrt(abs(np.linalg.det(matrix[:2, :2])))
