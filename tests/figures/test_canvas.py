"""Only one thread draws at a time."""

import threading

import pytest
from matplotlib.artist import Artist

from seasonal.figures import canvas
from seasonal.figures.batch import skill_by_season_and_lead


def another_thread_may_draw():
    answers = []

    def attempt():
        answers.append(canvas.matplotlib_lock.acquire(blocking=False))
        if answers[0]:
            canvas.matplotlib_lock.release()

    thread = threading.Thread(target=attempt)
    thread.start()
    thread.join()
    return answers[0]


def test_no_other_thread_draws_while_a_figure_is_rendered():
    answers = []

    class Probe(Artist):
        def draw(self, renderer):
            answers.append(another_thread_may_draw())

    figure = canvas.new_figure(1, 1)
    figure.add_artist(Probe())
    canvas.to_bytes(figure)
    assert set(answers) == {False}
    assert another_thread_may_draw()


def test_no_other_thread_draws_while_a_figure_is_made_and_a_failure_frees_the_lock():
    class Panels(dict):
        def values(self):
            raise LookupError(another_thread_may_draw())

        items = values

    with pytest.raises(LookupError, match="False"):
        skill_by_season_and_lead(Panels())
    assert another_thread_may_draw()
