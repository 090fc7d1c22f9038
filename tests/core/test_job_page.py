from core.models import Job


def test_the_page_that_a_finished_job_leads_to_shows_its_message(office):
    job = Job.objects.create(state=Job.State.DONE, message="3 Pläne angepasst.", result_url="/")
    answer = office.get(job.get_absolute_url(), headers={"HX-Request": "true"})
    assert "3 Pläne angepasst." in office.get(answer.headers["HX-Redirect"]).text
