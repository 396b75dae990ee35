"""An ablation: every step is an exact one."""

from unittest.mock import patch

from benchmarks.peers import sortie
from solver._memetic.education import scale

warm_up = sortie.warm_up
solve = patch.object(scale, "can_screen", lambda *_: False)(sortie.solve)
