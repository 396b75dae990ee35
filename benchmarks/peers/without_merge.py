"""An ablation: a mutant is merged neither with the plans that it passed through nor with the best plan."""

from unittest.mock import patch

from benchmarks.peers import sortie
from solver._memetic.education import education
from solver._memetic.genetic import mutation

warm_up = sortie.warm_up
_without_running_merge = patch.object(education, "MERGE_FROM", 1.0)
_without_parent = patch.object(mutation, "merge", lambda best, mutant, places: mutant)
solve = _without_running_merge(_without_parent(sortie.solve))
