"""An ablation: the time of SREX goes to mutation."""

from unittest.mock import patch

from benchmarks.peers import sortie
from solver._memetic.genetic import recombination

warm_up = sortie.warm_up
solve = patch.object(recombination, "PATIENCE", 0)(sortie.solve)
