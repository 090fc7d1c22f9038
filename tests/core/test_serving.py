"""The server and both kinds of worker, as real processes."""

import os
from urllib.error import URLError
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.processes import Installation, empty_database, free_port, wait_for

QUEUE_A_JOB = """
from core.jobs import enqueue
from core.outbox.tasks import send_mail
print(enqueue(send_mail).pk)
"""


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    with empty_database() as database:
        made = Installation(tmp_path_factory.mktemp("serving"), **database)
        made.run("migrate")
        yield made


def _fetch(url):
    try:
        return build_opener(ProxyHandler({})).open(url, timeout=30).read().decode()
    except URLError:
        return None


def _wait_for_a_job(installation):
    job = installation.python(QUEUE_A_JOB)
    wait_for(lambda: installation.python(f"print(Job.objects.get(pk={job}).state)") == "done")


def test_serve_gives_styled_pages_and_runs_jobs(installation):
    port = free_port()
    with installation.running("heatcrm", "serve", "--port", port):
        assert "Anmelden" in wait_for(lambda: _fetch(f"http://127.0.0.1:{port}/"))
        assert "Bootstrap" in _fetch(
            f"http://127.0.0.1:{port}/static/bootstrap/css/bootstrap.min.css"
        )
        _wait_for_a_job(installation)

        second = installation.run("serve", "--port", port, check=False)
        assert second.returncode == 1
        assert "freien Port" in second.stderr


@pytest.mark.skipif(not os.environ.get("REDIS_URL"), reason="needs REDIS_URL")
def test_celery_runs_the_same_jobs(installation):
    with_redis = Installation(installation.folder)
    with_redis.environment = {**installation.environment, "REDIS_URL": os.environ["REDIS_URL"]}
    with with_redis.running("celery", "-A", "heatcrm", "worker", "--concurrency", "1"):
        _wait_for_a_job(with_redis)


def test_a_command_before_migrate_says_what_to_do(tmp_path):
    done = Installation(tmp_path).run("load_examples", check=False)
    assert done.returncode == 1
    assert "heatcrm migrate" in done.stderr
    assert "Traceback" not in done.stderr
