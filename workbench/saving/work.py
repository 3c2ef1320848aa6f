"""All that a reload or a restart must not lose, and its form in the store of visits.

Choices are written as in a saved file. The data stands apart, so that a click does not write an upload again.
"""

import hashlib
import json
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from engine import InputError
from engine.automatic.batch import Outcome
from engine.learning.grading import Grade
from engine.timeline import future_index
from workbench.learning.settings import Practice
from workbench.results import batches
from workbench.results.batches import Job, Request
from workbench.saving import schema
from workbench.server.sizes import Sizes
from workbench.server.store import Saved
from workbench.state.analysis import Analysis, Dataset, Source

_BYTES_A_CELL = 32  # a Python number in a tuple
_BYTES_A_FORECAST_ROW = 48


@dataclass(frozen=True)
class Work:
    """`draft` is data that cannot be read yet, and `grades` are the marks in identification practice.

    A batch gains outcomes in place, so `finished`, their number, is what tells one Work from the next.
    """

    analysis: Analysis
    draft: Dataset | None = None
    batch: Job | None = None
    finished: int = 0
    grades: tuple[tuple[Practice, Grade], ...] = ()
    replaced: tuple[tuple[Analysis, Analysis, bool], ...] = ()  # for Undo
    undone: tuple[Analysis, ...] = ()  # updates whose outcomes the visitor has seen

    @property
    def uploads(self) -> dict[str, bytes]:
        """By digest."""
        earlier = (analysis.data for entry in self.replaced for analysis in entry[:2])
        holders = self.analysis.data, self.draft, self.batch and self.batch.request, *earlier
        return {one.source.digest: one.source.upload for one in holders if one and one.source.upload is not None}

    @property
    def sizes(self) -> Sizes:
        sizes = {id(upload): len(upload) for upload in self.uploads.values()}
        for update in self.analysis.data.updates:
            sizes[id(update)] = len(update.times) * (len(update.columns) + 1) * _BYTES_A_CELL
        if self.batch and self.finished:
            sizes[id(self.batch.outcomes)] = self.finished * batches.horizon(self.batch.request) * _BYTES_A_FORECAST_ROW
        return sizes


def serialise(work: Work) -> Saved:
    files = work.uploads
    document: dict[str, Any] = {
        "version": schema.version(),
        "analysis": _saved(work.analysis),
        "replaced": [[_saved(old), _saved(new), by_update] for old, new, by_update in work.replaced],
        "undone": [_saved(analysis) for analysis in work.undone],
        "grades": [[vars(series), _with_model(grade, "guess")] for series, grade in work.grades],
    }
    if work.draft:
        document["draft"] = {"source": _named(work.draft.source), "data": schema.DATA.write(work.draft)}
    if job := work.batch:
        outcomes = json.dumps({name: _written(outcome) for name, outcome in job.outcomes.copy().items()}).encode()
        files[digest := hashlib.sha256(outcomes).hexdigest()] = outcomes
        request = {"source": _named(job.request.source), "options": schema.OPTIONS.write(job.request.options)}
        document["batch"] = {"request": vars(job.request) | request, "is_own": job.is_own, "outcomes": digest}
    return Saved(json.dumps(document), files)


def deserialise(saved: Saved) -> Work:
    document = json.loads(saved.document)
    schema.check_version(document["version"])
    if any(hashlib.sha256(content).hexdigest() != digest for digest, content in saved.files.items()):
        raise InputError("A stored file has changed since it was written.")

    def source(part: dict[str, Any]) -> Source:
        name, digest = part["source"]
        return Source(name, saved.files[digest] if digest else None)

    def analysis(part: dict[str, Any]) -> Analysis:
        return schema.analysis_from(source(part), part["choices"], document["version"])

    replaced = tuple((analysis(old), analysis(new), by_update) for old, new, by_update in document["replaced"])
    draft = job = None
    if part := document.get("draft"):
        draft = Dataset(source(part), **vars(schema.DATA.read(part["data"], "draft")))
    if part := document.get("batch"):
        asked, written = part["request"], json.loads(saved.files[part["outcomes"]])
        options = schema.OPTIONS.read(asked["options"], "batch")
        request = Request(**asked | {"source": source(asked), "options": options})
        job = Job(request, part["is_own"], outcomes={name: _outcome(request, name, written[name]) for name in written})
    grades = tuple(
        (Practice(**series), Grade(**grade | {"guess": schema.MODEL.read(grade["guess"], "guess")}))
        for series, grade in document["grades"]
    )
    undone, finished = tuple(map(analysis, document["undone"])), len(job.outcomes) if job else 0
    return Work(analysis(document["analysis"]), draft, job, finished, grades, replaced, undone)


def _saved(analysis: Analysis) -> dict[str, Any]:
    return {"source": _named(analysis.data.source), "choices": schema.ANALYSIS.write(analysis)}


def _named(source: Source) -> tuple[str, str]:
    return source.name, source.digest


def _with_model(holder: Grade | Outcome, field: str) -> dict[str, Any]:
    model = getattr(holder, field)
    return vars(holder) | {field: model and schema.MODEL.write(model)}


def _written(outcome: Outcome) -> dict[str, Any]:
    table = None if outcome.forecast is None else outcome.forecast.to_dict("list")
    adequate = None if outcome.adequate is None else bool(outcome.adequate)
    return _with_model(outcome, "model") | {"forecast": table, "adequate": adequate}


def _outcome(request: Request, name: str, written: dict[str, Any]) -> Outcome:
    if written["forecast"] is None:
        return Outcome(error=written["error"])
    table = pd.DataFrame(written["forecast"])
    table.index = future_index(batches.collection(request).series[name].index, len(table))
    model = schema.MODEL.read(written["model"], "model")
    return replace(Outcome(**written), forecast=table, model=model, notes=tuple(written["notes"]))
