import threading
from dataclasses import replace

import pytest

from solver.domain import Cancelled, InputError
from solver.jobs import Job
from solver.planning import plan_voyage


def test_a_job_reports_its_progress_and_result(voyage):
    job = Job(lambda watch: plan_voyage(replace(voyage, plans=()), watch))
    assert job.wait(60)
    assert job.progress == (5, 5)
    assert job.result().complete


def test_a_cancelled_job_stops(voyage):
    go = threading.Event()
    job = Job(lambda watch: go.wait(60) and plan_voyage(replace(voyage, plans=()), watch))
    assert not job.wait(0.01)
    assert not job.done
    job.cancel()
    go.set()
    with pytest.raises(Cancelled):
        job.result()
    assert (job.done, job.progress) == (True, (0, 0))


def test_a_failure_reaches_the_caller(voyage):
    with pytest.raises(InputError, match="Paris"):
        Job(lambda watch: voyage.without_event("Paris", 1)).result()
