from app.gui.tasks import Job


def test_a_fault_in_a_job_is_raised_and_ends_the_wait(window, qtbot):
    job, refusals = Job(window), []
    job.refused.connect(refusals.append)
    with qtbot.captureExceptions() as raised:
        job.start(lambda _: 1 / 0)
        qtbot.waitUntil(lambda: bool(refusals))
    assert raised[0][0] is ZeroDivisionError
