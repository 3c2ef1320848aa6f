"""What follows from the Learn pages' settings. All of it is cached, so a class with one link shares one result."""

from engine.learning import exercises, grading
from engine.learning.experiment import Experiment, design_experiment, run_batch
from engine.learning.realisation import Realisation, simulate_realisation
from engine.learning.sampling_distributions import ExperimentResult, summarise
from workbench.learning.settings import Lab, Playground
from workbench.server.cache import cached

batch = cached(run_batch)
draw_exercise = cached(exercises.draw_exercise)
reasoning = cached(grading.reasoning)


def realisation(settings: Playground) -> Realisation:
    """Not cached: it takes milliseconds, and every move of a slider would push out someone's fit."""
    return simulate_realisation(settings.process, settings.n, settings.seed, constant=settings.used_constant)


@cached
def experiment(lab: Lab) -> Experiment:
    return design_experiment(lab.process, lab.methods, lab.lengths, lab.reps, lab.seed, extra=lab.extra, mean=lab.mean)


@cached
def experiment_result(planned: Experiment) -> ExperimentResult:
    return summarise(planned, [batch(planned, part) for part in planned.batches])
