"""What the scheduler concludes from an engine's steps."""

import numpy as np
import pytest

from stabcut._arrays import NO_VERTICES
from stabcut.engines.exact.branch_queue import Branch, shared_out
from stabcut.engines.history import History


@pytest.mark.parametrize("done", [2, 10, 50, 90, 99])
def test_a_steady_search_knows_the_work_that_it_has_left(done):
    history = History(4, is_search=True)
    for step in range(done):
        history.add(1000, 0, 1 / (100 - step), False)
    left = 1000 * (100 - done)
    assert history.can_end(1.01 * left) and not history.can_end(0.99 * left)


def test_a_search_without_progress_cannot_end():
    history = History(4, is_search=True)
    history.add(1000, 0, 0, False)
    assert not history.can_end(np.inf)


def test_a_first_bound_earns_a_second_step_and_a_repeated_one_no_third():
    bounding, idle = History(4), History(4)
    merits = []
    for _ in range(2):
        bounding.add(1000, bounding.closed_by(90, 70), 0, False)
        idle.add(1000, idle.closed_by(None, 70), 0, False)
        merits.append(bounding.merit(1) / idle.merit(1))
    assert merits[0] > 2 and merits[1] == 1


def test_a_branch_with_a_tenth_more_candidates_has_twice_the_share():
    small, large = shared_out(0.6, [Branch(NO_VERTICES, np.arange(count)) for count in (1000, 1100)])
    assert (small.share, large.share) == pytest.approx((0.2, 0.4), rel=0.01)
