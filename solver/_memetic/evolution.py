"""The memetic GA. Each generation educates copies of the best plan, then crosses the population with itself."""

from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from solver._memetic.budget import Allowance, Budget
from solver._memetic.bulletin import Bulletin
from solver._memetic.crossover import Child, crossover
from solver._memetic.education import Assignment, Education
from solver._memetic.genome import Genome, Individual
from solver._memetic.goals import alternatives, brood, goals_of
from solver._memetic.instance import is_plain, prepare
from solver._memetic.merge import Patchwork, merge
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

DEFAULT_STAGNATION = (8, 1e-4)
POPULATION = 10
CROSSOVER_SHARE = 0.15
# How many times that share a mature generation gets. Until then, donors are far less educated than the best.
_MATURE_CROSSOVER = 3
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
        self._budget = Budget(self._scale.locations, settings.threads, watch)
        self._bulletin = Bulletin(watch, self._population.goals[0], self._solution_of)
        self._education = Education(
            self._instance, self._by_priority, pupils, threads, self._random, self._bulletin.check_in
        )

    def run(self, start: Sequence[Route]) -> tuple[Solution, ...]:
        population, watch = self._population, self._watch
        began_s = watch.elapsed_s
        self._found_population(start)
        # Repairing and reporting the last plan takes about as long as the first did.
        watch.keep_back(watch.elapsed_s - began_s)
        while not self._is_solved() and not watch.finished():
            allowance = self._budget.next()
            for goal, share in brood(population):
                if watch.interrupted():
                    break
                crossing = self._crossover_share(allowance.part(share))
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
        """Heat copies of the best plan until they forget all but its outline, and cool them again."""
        parent, locations = self._population.best(goal), self._instance.locations
        syllabi = [
            mutant_syllabus(self._scale, parent, goal, share, self._random)
            for share in self._budget.for_each_mutant(allowance)
        ]
        patchworks = [Patchwork(self._problem.places) for _ in syllabi]
        assignments = [Assignment(parent.genome, locations, *own) for own in zip(syllabi, patchworks, strict=True)]
        mutants = zip(self._education.educate(assignments), patchworks, strict=True)
        for mutant, patchwork in sorted(((m, p) for m, p in mutants if m), key=lambda pair: pair[0].rank(goal)):
            # The patchwork is a close relative of the mutant, so only one of the two is kept.
            self._merge_in(self._better_of(mutant, patchwork.add(mutant.genome), goal), goal)
            if self._watch.interrupted():
                break

    def _merge_in(self, mutant: Individual, goal: float) -> None:
        """The mutant joins the population, and the best plan takes over whichever regions the mutant flies cheaper."""
        best = self._population.best(goal)
        self._population.add(mutant)
        merged = merge(best.genome, mutant.genome, self._problem.places)
        self._admit(self._better_of(mutant, merged, goal), instead_of=best)

    def _cross(self, goal: float, allowance: Allowance) -> None:
        """Graft routes from one plan onto another and mend the seam, on each thread, again and again."""
        deadline, steps = allowance.deadline(), 0
        while allowance.lasts(steps, deadline) and not self._watch.interrupted():
            couples = [self._population.select(goal, self._random) for _ in range(self._settings.threads)]
            births = [
                (recipient, child)
                for recipient, donor in couples
                if (child := crossover(self._instance, recipient.genome, donor.genome, self._random))
            ]
            steps += _CROSSOVER_STEPS * len(couples) + (self._bring_up(births, goal) if births else 0)

    def _bring_up(self, births: list[tuple[Individual, Child]], goal: float) -> int:
        """Educate crossed children, and let each compete with its recipient alone. Returns the steps made."""
        # One syllabus for all, so that no thread waits for another.
        disturbed = sum(len(child.disturbed) for _, child in births) // len(births)
        neediest = max((recipient for recipient, _ in births), key=lambda recipient: recipient.unserved)
        syllabus = graft_syllabus(self._scale, neediest, goal, disturbed)
        assignments = [Assignment(child.genome, child.disturbed, syllabus) for _, child in births]
        for (recipient, _), educated in zip(births, self._education.educate(assignments), strict=True):
            if educated:
                self._admit(educated, instead_of=recipient)
        return syllabus.steps * len(births)

    def _crossover_share(self, allowance: Allowance) -> float:
        if len(self._population.members) < 2 or allowance.steps < _CROSSOVER_FROM_EFFORT * self._scale.locations:
            return 0.0
        return CROSSOVER_SHARE * (_MATURE_CROSSOVER if allowance.mature else 1)

    def _is_solved(self) -> bool:
        """Whether waiting for stagnation is pointless, as with one location, or many on one spot."""
        best = self._population.best(self._population.goals[0])
        at_bound = not best.unserved and best.cost <= self._scale.least_cost * (1 + 1e-9)
        return self._scale.locations == 0 or (at_bound and self._settings.stagnation is not None)

    def _better_of(self, individual: Individual, merged: Genome, goal: float) -> Individual:
        """A merge minds only cost, and its routes may not fit the fleet's day together."""
        if merged is individual.genome:
            return individual
        rival = self._repaired(merged)
        return rival if rival.beats(individual, goal) else individual

    def _repaired(self, genome: Genome) -> Individual:
        self._registrar.take_up(genome, self._by_priority, self._by_priority)
        return self._registrar.current()

    def _admit(self, individual: Individual, instead_of: Individual | None = None) -> None:
        self._population.add(individual, instead_of)
        self._bulletin.post(self._population.best(self._population.goals[0]))

    def _solution_of(self, individual: Individual) -> Solution:
        return solution_of(self._problem, self._instance, individual, timed=self._timed)
