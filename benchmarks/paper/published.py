"""The settings and results that Russell and Lamont (GECCO 2005) publish."""

from typing import NamedTuple

from solver import ClassicSettings


class Benchmark(NamedTuple):
    settings: ClassicSettings
    generations: int
    cost: int


LARGEST = "M-n200-k17"

# For the first two the paper names no rates, since all did equally well. They get the defaults, which are the last's.
TABLE_1 = {
    "A-n32-k5": Benchmark(ClassicSettings(), 10_000, 784),
    "A-n54-k7": Benchmark(ClassicSettings(), 50_000, 1167),
    "A-n69-k9": Benchmark(ClassicSettings(swap=0.15, displacement=0.15), 50_000, 1164),
    "B-n63-k10": Benchmark(ClassicSettings(swap=0.05), 50_000, 1507),
    "E-n76-k8": Benchmark(ClassicSettings(repair=0, swap=0.15, inversion=0.1, insertion=0.05), 50_000, 741),
    LARGEST: Benchmark(ClassicSettings(population=400), 100_000, 1348),
}

# Seconds a generation, the generation at which the search was judged stagnant, and the seconds until then.
TABLE_2 = {
    "A-n32-k5": (0.00142, 500, 7.15),
    "A-n69-k9": (0.0292, 5_000, 2.43 * 60),
    "B-n63-k10": (0.0277, 10_000, 4.61 * 60),
    "E-n76-k8": (0.0311, 10_000, 5.18 * 60),
    LARGEST: (0.158, 15_000, 39.5 * 60),
}

# By seed, the cost on the largest instance with the tight repair and with the segmenting one.
TABLE_3 = {
    1900: (1385, 1430),
    2003: (1441, 1445),
    2020: (1424, 1348),
    3131: (1408, 1387),
    4242: (1387, 1366),
    5353: (1428, 1360),
    5555: (1420, 1390),
    6038: (1443, 1387),
    7777: (1444, 1445),
    8765: (1385, 1394),
    9843: (1389, 1391),
}

RESTART_SEEDS = (2020, 3131, 4242)
PENALTY_WEIGHTS = (0, 1, 2, 4, 8, 16, 32, 64, 128, 256)
REPAIR_RATES = (0.0, 0.25, 0.5, 0.75, 1.0)
# Table 1 is the best over every repair rate and, for each of the four mutations, every one of these rates.
MUTATION_RATES, MUTATION_RATES_OF_LARGEST = (0.05, 0.10, 0.15, 0.20), (0.10, 0.15, 0.20)
MUTATION_PAIRS = (
    ("displacement", "insertion"),
    ("swap", "inversion"),
    ("inversion", "displacement"),
    ("swap", "displacement"),
)
