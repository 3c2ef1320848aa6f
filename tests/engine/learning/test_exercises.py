from functools import cache

import pytest
from statsmodels.tsa.stattools import acf

from engine.learning import exercises
from engine.learning.grading import grade, reasoning
from engine.theory.roots import find_roots

exercise = cache(exercises.draw_exercise)


def sample(level):
    return [exercise(level, number) for number in range(1, 21)]


def test_a_level_and_a_number_fix_the_series():
    assert exercises.draw_exercise(2, 5).y.equals(exercise(2, 5).y)
    assert len({one.y[0] for level in (1, 2, 3) for one in sample(level)}) == 60


def test_the_levels_add_mixed_models_and_differences_and_then_seasons():
    first, second, third = ([one.orders for one in sample(level)] for level in (1, 2, 3))
    assert {orders[:3] for orders in first} == {(1, 0, 0), (2, 0, 0), (0, 0, 1), (0, 0, 2)}
    assert any(p and q for p, _, q, *_ in second)
    assert {orders[1] for orders in second} == {0, 1}
    assert [{any(orders[3:]) for orders in level} for level in (first, second, third)] == [{False}, {False}, {True}]


@pytest.mark.parametrize("level", [1, 2, 3])
def test_every_exercise_is_sound_and_only_a_fitting_answer_scores(level):
    for one in sample(level):
        roots, (p, d, q, *seasonal) = find_roots(one.process), one.orders
        assert roots.causal and roots.invertible and not roots.cancelling
        assert grade(one, one.model).points == 1
        assert grade(one, one.model_with(p, d + 1, q, *seasonal)).points == 0
        if one.model.arma_count:
            assert grade(one, one.model_with(0, d, 0, 0, seasonal[1], 0)).points == 0


def test_a_model_that_the_data_cannot_tell_from_the_truth_gets_full_credit():
    one = exercise(2, 19)
    given = grade(one, one.model_with(2, 1, 0, 0, 0, 0))
    assert (str(one.model), given.points) == ("ARIMA(1,1,1)", 1)
    assert "cannot tell" in given.verdict


def test_a_needless_term_costs_half_and_many_cost_all():
    one = exercise(1, 8)
    assert one.orders[:3] == (1, 0, 0)
    assert [grade(one, one.model_with(p, 0, q, 0, 0, 0)).points for p, q in ((2, 0), (3, 3), (0, 1))] == [0.5, 0, 0]


def test_the_reasoning_quotes_the_sample_and_names_the_orders():
    one = exercise(2, 7)
    assert one.orders[:3] == (0, 1, 1)
    differencing, signature, spikes = reasoning(one)
    assert f"lag 6 is {acf(one.y, nlags=6)[6]:.2f}" in differencing and "d = 1" in differencing
    assert "the ACF cuts off after lag 1" in signature and "p = 0 and q = 1" in signature
    assert "ACF is outside the band at lag" in spikes
