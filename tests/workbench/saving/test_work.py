import pandas as pd
import pytest

from engine import InputError, Model
from engine.automatic.batch import each_outcome
from engine.learning.grading import Grade
from tests.series import EXAMPLES
from workbench.learning.settings import Practice
from workbench.results import batches
from workbench.results.batches import Job, Request
from workbench.saving.work import Work, deserialise, serialise
from workbench.state.analysis import Dataset, Source
from workbench.state.changes import analysis_of, changed, opening_analysis

MINE = changed(analysis_of(Dataset(Source("mine.csv", (EXAMPLES / "nile.csv").read_bytes()))), p=2, horizon=7)


def test_work_comes_back_whole_and_holds_each_upload_once():
    grades = ((Practice(2, 5), Grade(Model((1, 1, 0)), 0.5, "Half credit.", "It is larger.")),)
    replaced = ((changed(MINE, q=1), opening_analysis(), False),)
    work = Work(MINE, Dataset(Source("odd.csv", b"\0\xff")), grades=grades, replaced=replaced, undone=(MINE,))
    saved = serialise(work)
    assert deserialise(saved) == work
    assert sorted(saved.files.values()) == [b"\0\xff", MINE.data.source.upload]


@pytest.mark.parametrize("dated", [True, False])
def test_a_batch_comes_back_with_its_results(dated):
    table = pd.read_csv(EXAMPLES / "nile.csv").head(30).set_axis(["year", "a"], axis=1)
    table = table.assign(b=table["a"].where(table.index < 2)).iloc[:, 0 if dated else 1 :]
    job = Job(Request(Source("table.csv", table.to_csv(index=False).encode()), horizon=3))
    job.outcomes.update(each_outcome(job.waiting, 3))
    back = deserialise(serialise(Work(MINE, batch=job))).batch
    assert back.request == job.request
    before, after = (batches.collect_outcomes(job.request, one.outcomes) for one in (job, back))
    assert len(before.forecasts) >= 3
    pd.testing.assert_frame_equal(after.forecasts, before.forecasts, check_exact=True)
    pd.testing.assert_frame_equal(after.summary, before.summary)


def test_an_altered_upload_is_refused():
    saved = serialise(Work(MINE))
    with pytest.raises(InputError, match="has changed"):
        deserialise(saved._replace(files={digest: content + b"1" for digest, content in saved.files.items()}))
