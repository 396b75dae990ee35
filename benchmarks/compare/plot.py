"""Gap against time, a panel for each set."""

from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.compare.results import grouped, label_of, mean_gap
from benchmarks.compare.runs import Outcome
from benchmarks.instances import catalogue


def plot(outcomes: Sequence[Outcome], path: Path) -> None:
    listed = catalogue()
    sets = grouped(outcomes, lambda outcome: listed[outcome.run.instance].set)
    colours = {label: f"C{index}" for index, label in enumerate(grouped(outcomes, label_of))}
    figure = Figure(figsize=(8, 4.5 * len(sets)), layout="constrained")
    for axes, (name, group) in zip(figure.subplots(len(sets), squeeze=False).flat, sets.items(), strict=True):
        for label, own in grouped(group, label_of).items():
            _draw_solver(axes, own, label, colours[label])
        axes.set(title=name, xscale="log", xlabel="Seconds taken, set-up included", ylabel="Mean gap to best known")
        axes.set_yscale("symlog", linthresh=0.1, linscale=0.3, subs=range(2, 10))
        axes.set_ylim(-0.02, 1.5 * max(axes.get_ylim()[1], 0.1))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.grid(which="both", alpha=0.2)
        if axes.lines:
            axes.legend(loc="lower left")
    figure.supxlabel("Dots: recounted results. Dotted lines: progress that the longest runs reported.", size="small")
    figure.savefig(path, dpi=120)


def _draw_solver(axes: Axes, outcomes: Sequence[Outcome], label: str, colour: str) -> None:
    by_limit = grouped(outcomes, lambda outcome: outcome.run.limit_s)
    complete = [by_limit[limit_s] for limit_s in sorted(by_limit) if mean_gap(by_limit[limit_s]) is not None]
    if not complete:
        return
    taken_s = [fmean(outcome.elapsed_s or 0 for outcome in runs) for runs in complete]
    axes.plot(taken_s, np.array([mean_gap(runs) for runs in complete]), "o-", color=colour, label=label)
    if all(outcome.trace for outcome in complete[-1]):
        traces = [np.array(outcome.trace).T for outcome in complete[-1]]
        all_planned_s = max(seconds[0] for seconds, _ in traces)
        moments = np.geomspace(all_planned_s, max(all_planned_s, taken_s[-1]), 200).clip(min=all_planned_s)
        means = np.mean([gaps[np.searchsorted(seconds, moments, "right") - 1] for seconds, gaps in traces], axis=0)
        axes.plot(moments, means, ":", color=colour)
