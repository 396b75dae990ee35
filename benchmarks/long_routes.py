"""Generated missions with few, long routes, as surveys and inspections have. The public sets have hardly any."""

import math
import random
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

_SIDE = 10_000
_CLUSTERS, _CLUSTER_RADIUS = 9, 1_100
_LINES, _LINE_WIDTH = 8, 120


class Recipe(NamedTuple):
    locations: int
    layout: Literal["scattered", "clusters", "lines"]
    depot: tuple[int, int]
    capacity: float = math.inf
    """Demands run from 1 to 9."""
    endurance: float = math.inf
    best_known: float = math.nan
    """The lowest cost that any solver has reached here, Sortie included."""


RECIPES = {
    "tour-300": Recipe(300, "clusters", (5_000, 5_000), best_known=74_960),
    "tour-1000": Recipe(1_000, "scattered", (0, 0), best_known=232_692),
    "payload-200": Recipe(200, "lines", (0, 5_000), capacity=260, best_known=74_969),
    "payload-400": Recipe(400, "scattered", (5_000, 5_000), capacity=340, best_known=161_164),
    "payload-700": Recipe(700, "clusters", (2_000, 3_000), capacity=450, best_known=164_775),
    "battery-250": Recipe(250, "scattered", (5_000, 5_000), endurance=27_000, best_known=132_238),
    "battery-500": Recipe(500, "lines", (4_000, 3_000), endurance=24_000, best_known=69_362),
    "battery-800": Recipe(800, "clusters", (6_000, 4_000), endurance=25_000, best_known=141_275),
}


def places_of(recipe: Recipe, seed: str) -> NDArray[np.float64]:
    """A row of x, y and demand for each, after the depot. Only `random()` is drawn on, which Python keeps stable."""
    draw = random.Random(seed).random

    def anywhere() -> complex:
        return complex(draw(), draw()) * _SIDE

    def around(centre: complex, radius: float) -> complex:
        return centre + radius * complex(draw() - draw(), draw() - draw())

    if recipe.layout == "clusters":
        centres = [anywhere() for _ in range(_CLUSTERS)]
        points = [around(centres[number % _CLUSTERS], _CLUSTER_RADIUS) for number in range(recipe.locations)]
    elif recipe.layout == "lines":
        lines = [(anywhere(), anywhere()) for _ in range(_LINES)]
        chosen = (lines[number % _LINES] for number in range(recipe.locations))
        points = [around(start + draw() * (end - start), _LINE_WIDTH) for start, end in chosen]
    else:
        points = [anywhere() for _ in range(recipe.locations)]
    return np.array([(*recipe.depot, 0), *((round(p.real), round(p.imag), 1 + int(9 * draw())) for p in points)], float)
