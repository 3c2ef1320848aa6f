"""What follows from the Learn pages' settings. All of it is cached, so a class with one link shares one result."""

from engine.learning import exercises, grading
from engine.learning.experiment import Experiment, plan, run_batch
from engine.learning.realisation import Specimen, specimen
from engine.learning.sampling_distributions import Race, summarise
from workbench.learning.settings import Lab, Playground
from workbench.server.cache import cached

batch = cached(run_batch)
mystery = cached(exercises.mystery)
reasoning = cached(grading.reasoning)


def played(settings: Playground) -> Specimen:
    """Not cached: it takes milliseconds, and every move of a slider would push out someone's fit."""
    return specimen(settings.process, settings.n, settings.seed, constant=settings.used_constant)


@cached
def experiment(lab: Lab) -> Experiment:
    return plan(lab.process, lab.methods, lab.lengths, lab.reps, lab.seed, extra=lab.extra, mean=lab.mean)


@cached
def race(planned: Experiment) -> Race:
    return summarise(planned, [batch(planned, part) for part in planned.batches])
