"""`boxjenkins update`: a saved analysis and new data, to the next forecast."""

from argparse import Namespace
from pathlib import Path

from engine import InputError
from engine.updating.merging import ScaleError
from workbench.cli import single, terminal, writing
from workbench.saving import files
from workbench.state.analysis import Analysis, Source
from workbench.state.changes import changed
from workbench.updating import record
from workbench.updating.update import is_latest, updated

FAILED_VERDICT = 3


def run(flags: Namespace, source: Source) -> int:
    writing.check_destinations(flags.file, flags.output, flags.report, flags.save)
    writing.check_destinations(flags.saved, flags.output, flags.report)
    with terminal.exit_on_interrupt():
        analysis, notes = _updated(flags, _opened(flags.saved), source)
        if flags.estimate and analysis.held:
            analysis = changed(analysis, held=0)
        review, contents = analysis.review, single.outputs(flags, analysis)
        if review:
            notes += [*review.found, f"{review.headline} {review.detail}"]
        if analysis.held:
            notes.append("The estimates are kept. Add --estimate to estimate them again.")
        terminal.note(*notes, " ".join(record.summary(analysis)), *single.cautions(analysis))
    writing.write(contents)
    return FAILED_VERDICT if flags.check and review and review.status != "holds" else 0


def _opened(path: str) -> Analysis:
    try:
        analysis = files.deserialise(Path(path).read_bytes(), path)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from error
    if not record.has_forecast(analysis):
        raise InputError(f"{path} has no model yet. Choose one and save it again, or use forecast --save.")
    return analysis


def _updated(flags: Namespace, analysis: Analysis, source: Source) -> tuple[Analysis, list[str]]:
    if is_latest(analysis, source):
        return analysis, [f"The analysis already has {source.name}, so nothing was added. That update found:"]
    try:
        return updated(analysis, source, any_scale=flags.any_scale), []
    except ScaleError as error:
        raise InputError(f"{error} If the values are right, add --any-scale.") from error
