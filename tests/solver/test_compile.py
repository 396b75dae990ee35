import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import solver

MEASURE = """
from solver import Kind, Problem
from solver._legs import _measure, legs_of
legs = legs_of(Problem(demand=[0, 0], coordinates=[(0, 0, 0), (1e6, 0, 0)], fleet=[Kind(capacity=1)]))
print(round(legs.matrix[0, 1]), sum(_measure.stats.cache_hits.values()))
"""


def measure(folder, cache):
    environment = {"SORTIE_CACHE_DIR": str(cache)}
    return subprocess.run(
        [sys.executable, "-c", MEASURE], cwd=folder, env=environment, capture_output=True, check=True
    ).stdout.split()


def copy_solver(folder):
    return shutil.copytree(Path(solver.__file__).parent, folder / "solver")


def test_a_kernel_is_compiled_once_and_again_after_any_source_changes(tmp_path):
    package = copy_solver(tmp_path)
    assert [measure(tmp_path, tmp_path / "cache")[1] for _ in range(2)] == [b"0", b"1"]
    with (package / "_random.py").open("a") as source:
        source.write("# changed\n")
    assert measure(tmp_path, tmp_path / "cache")[1] == b"0"


def test_kernels_work_with_nowhere_to_cache_them(tmp_path):
    copy_solver(tmp_path)
    (tmp_path / "file").touch()
    assert measure(tmp_path, tmp_path / "file" / "cache") == [b"1001041", b"0"]


REHEARSE = """
import sys
from rehearsal import measure
from solver._legs import _measure
from solver._rehearsals import Rehearsal, compiled_among, rehearse, rehearse_in_background

rehearsals, shares = (Rehearsal(measure, 1),), []
if sys.argv[1] == "later":
    rehearse_in_background(rehearsals)
elif sys.argv[1] == "now":
    rehearse(rehearsals, shares.append)
    assert shares == sorted(shares) and all(0 <= share < 1 for share in shares)
    print("compiled" if shares else "found", "elsewhere" if _measure.stats.cache_hits else "here")
else:
    print(len(compiled_among(rehearsals)))
"""
REHEARSAL = """
from solver import Kind, Problem
from solver._legs import legs_of

def measure():
    legs_of(Problem(demand=[0, 0], coordinates=[(0, 0), (1, 0)], fleet=[Kind(capacity=1)]))
"""


def rehearse(folder, when, *, rehearsal=REHEARSAL, **environment):
    (folder / "rehearsal.py").write_text(rehearsal)
    paths = os.pathsep.join([str(folder), str(Path(solver.__file__).parents[1])])
    environment |= {"SORTIE_CACHE_DIR": str(folder / "cache"), "PYTHONPATH": paths}
    command = [sys.executable, "-c", REHEARSE, when]
    return subprocess.run(command, env=environment, capture_output=True, check=True, text=True).stdout.strip()


def test_a_helper_compiles_once_for_each_processor(tmp_path):
    assert [rehearse(tmp_path, "now") for _ in range(2)] == ["compiled elsewhere", "found elsewhere"]
    assert rehearse(tmp_path, "now", NUMBA_CPU_NAME="generic") == "compiled elsewhere"


def test_what_a_helper_fails_to_compile_is_compiled_in_the_process_itself(tmp_path):
    dies_in_a_helper = f"import sys\nassert sys.argv[1] == 'now'\n{REHEARSAL}"
    assert rehearse(tmp_path, "now", rehearsal=dies_in_a_helper) == "compiled here"


def test_the_background_goes_on_compiling_after_its_process_has_ended(tmp_path):
    rehearse(tmp_path, "later")
    deadline = time.monotonic() + 120
    while not list(tmp_path.glob("cache/*/*.complete")) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert rehearse(tmp_path, "count") == "1"


@pytest.mark.slow
def test_a_search_needs_no_kernel_but_those_rehearsed_for_it():
    script = """
import solver
from numba.core import event
from solver._rehearsals import rehearse
from solver._warm_up import rehearsals_for
from tests.solver.problems import plain_problem, problem_with_long_routes

settings = solver.Settings(time_limit_s=None, max_generations=5)
plain = plain_problem(1, 60, 25), plain_problem(1, 160, 200), plain_problem(1, 160, 1000)
for problem in *plain, problem_with_long_routes(0):
    rehearse(rehearsals_for(problem, settings))
    with event.install_recorder("numba:compiler_lock") as recorder:
        solver.solve(problem, settings)
    print(len(recorder.buffer))
"""
    root = Path(solver.__file__).parents[1]
    printed = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, check=True).stdout
    assert printed.split() == [b"0"] * 4


def test_a_search_after_warming_up_compiles_and_loads_nothing():
    script = """
import solver
from numba.core import event
from tests.solver.problems import plain_problem, problem_with_long_routes, problem_with_rules

solver.warm_up()
with event.install_recorder("numba:compiler_lock") as recorder:
    coarsened = [plain_problem(1, 160, 1000), *map(problem_with_long_routes, range(3))]
    for problem in plain_problem(1, 60, 25), problem_with_rules(1), problem_with_rules(2, "tradeoff"), *coarsened:
        solver.solve(problem, solver.Settings(time_limit_s=None, max_generations=7, threads=2))
print(len(recorder.buffer))
"""
    root = Path(solver.__file__).parents[1]
    assert subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, check=True).stdout == b"0\n"
