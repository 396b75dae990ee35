"""The memetic GA. Each generation educates a copy of the best plan, then crosses the population with itself."""

from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from solver._memetic.budget import Allowance, Budget
from solver._memetic.bulletin import Bulletin
from solver._memetic.crossover import crossover
from solver._memetic.education import Education
from solver._memetic.genome import Genome, Individual
from solver._memetic.goals import alternatives, brood, goals_of
from solver._memetic.instance import is_plain, prepare
from solver._memetic.merge import merge
from solver._memetic.population import Population
from solver._memetic.pupil import Pupil
from solver._memetic.roster import genome_of, solution_of
from solver._memetic.savings import savings
from solver._memetic.scale import measure
from solver._memetic.syllabus import graft_syllabus, mutant_syllabus
from solver._problem import Problem
from solver._random import new_rng
from solver._settings import Settings
from solver._solution import Route, Solution
from solver._watch import Watch

DEFAULT_STAGNATION = (5, 1e-4)
POPULATION = 6
CROSSOVER_SHARE = 0.2
# With fewer steps a location than this, the population is too rough for its routes to be worth passing on.
_CROSSOVER_FROM_EFFORT = 100
# What making a child costs besides its education, in steps.
_CROSSOVER_STEPS = 500


def evolve(problem: Problem, settings: Settings, watch: Watch, start: Sequence[Route]) -> tuple[Solution, ...]:
    """Report ever better solutions to the watch until it says stop. Returns the alternatives of a trade-off."""
    with ThreadPoolExecutor(settings.threads) as threads:
        return Evolution(problem, settings, watch, threads).run(start)


class Evolution:
    def __init__(self, problem: Problem, settings: Settings, watch: Watch, threads: Executor) -> None:
        self._problem, self._settings, self._watch = problem, settings, watch
        self._random = np.random.default_rng(settings.seed)
        self._instance, rules = prepare(problem)
        self._timed = not is_plain(self._instance, rules)
        self._savings = savings(self._instance, rules)
        self._scale = measure(self._instance, rules, self._savings)
        self._registrar, *pupils = (
            Pupil(self._instance, rules if self._timed else None, self._scale.leg, new_rng(self._random))
            for _ in range(settings.threads + 1)
        )
        locations = self._instance.locations
        self._by_priority = locations[np.argsort(-problem.priority[locations], kind="stable")]
        self._population = Population(POPULATION, goals_of(problem.objective))
        self._bulletin = Bulletin(watch, self._population.goals[0], self._solution_of)
        self._education = Education(
            self._instance, self._by_priority, pupils, threads, self._random, self._bulletin.check_in
        )

    def run(self, start: Sequence[Route]) -> tuple[Solution, ...]:
        population, watch = self._population, self._watch
        self._found_population(start)
        budget = Budget(self._scale.locations, watch)
        while not self._is_solved() and not watch.finished():
            allowance = budget.next()
            for goal, share in brood(population):
                if watch.interrupted():
                    break
                crossing = CROSSOVER_SHARE if self._worth_crossing(allowance.part(share)) else 0.0
                self._mutate(goal, allowance.part(share * (1 - crossing)))
                self._cross(goal, allowance.part(share * crossing))
            watch.end_generation(*population.standing())
        if len(population.goals) == 1:
            return ()
        front = alternatives(map(self._solution_of, population.front()))
        watch.report(front[0])
        return front

    def _found_population(self, start: Sequence[Route]) -> None:
        if start:
            self._admit(self._repaired(genome_of(self._instance, start)))
        saved = self._repaired(self._savings)
        self._admit(saved)
        if saved.unserved:
            # Savings ignores priorities. Inserting every location into an empty plan does not.
            self._admit(self._repaired(genome_of(self._instance, ())))

    def _mutate(self, goal: float, allowance: Allowance) -> None:
        """Heat a copy of the best plan until it forgets all but its outline, and cool it again."""
        parent = self._population.best(goal)
        syllabus = mutant_syllabus(self._scale, parent, goal, allowance)
        if mutant := self._education.educate(parent.genome, self._instance.locations, syllabus):
            self._population.add(mutant)
            self._admit(self._merged(parent, mutant) or mutant, instead_of=parent)

    def _cross(self, goal: float, allowance: Allowance) -> None:
        """Graft routes from one plan onto another and mend the seam. A child competes only with its recipient."""
        deadline, steps = allowance.deadline(), 0
        while allowance.lasts(steps, deadline) and not self._watch.interrupted():
            recipient, donor = self._population.select(goal, self._random)
            steps += _CROSSOVER_STEPS
            if child := crossover(self._instance, recipient.genome, donor.genome, self._random):
                syllabus = graft_syllabus(self._scale, recipient, goal, len(child.disturbed))
                steps += syllabus.steps
                if educated := self._education.educate(child.genome, child.disturbed, syllabus):
                    rivals = [educated, self._merged(recipient, educated) or educated]
                    self._admit(min(rivals, key=lambda rival: rival.rank(goal)), instead_of=recipient)

    def _worth_crossing(self, allowance: Allowance) -> bool:
        return len(self._population.members) > 1 and allowance.steps >= _CROSSOVER_FROM_EFFORT * self._scale.locations

    def _is_solved(self) -> bool:
        """Whether waiting for stagnation is pointless, as with one location, or many on one spot."""
        best = self._population.best(self._population.goals[0])
        at_bound = not best.unserved and best.cost <= self._scale.least_cost * (1 + 1e-9)
        return self._scale.locations == 0 or (at_bound and self._settings.stagnation is not None)

    def _merged(self, parent: Individual, child: Individual) -> Individual | None:
        genome = merge(parent.genome, child.genome, self._problem.places)
        return genome and self._repaired(genome)

    def _repaired(self, genome: Genome) -> Individual:
        self._registrar.take_up(genome, self._by_priority, self._by_priority)
        return self._registrar.current()

    def _admit(self, individual: Individual, instead_of: Individual | None = None) -> None:
        self._population.add(individual, instead_of)
        self._bulletin.post(self._population.best(self._population.goals[0]))

    def _solution_of(self, individual: Individual) -> Solution:
        return solution_of(self._problem, self._instance, individual, timed=self._timed)
