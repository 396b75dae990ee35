"""An ablation: only the best plan is kept, so there is nothing to cross it with, by SREX or by EAX."""

from unittest.mock import patch

from benchmarks.peers import sortie, without_eax
from solver._memetic import evolution
from solver._memetic.genetic import recombination

warm_up = sortie.warm_up
solve = patch.object(evolution, "POPULATION", 1)(patch.object(recombination, "PATIENCE", 0)(without_eax.solve))
