"""An ablation: a single long route is annealed like any other."""

from unittest.mock import patch

from benchmarks.peers import sortie
from solver._memetic.genetic import mutation

warm_up = sortie.warm_up
solve = patch.object(mutation, "is_tour", lambda *_: False)(sortie.solve)
