import pytest

from msvrp import GuidedRestarts, InputError
from msvrp.search.restarts import utilisation

# Of a capacity of 8: S19 is 0.75 and 0.5, and S20 is 0.125.
POOL = [[7, 5], [5, 3]]


def thresholds(rule, *pools):
    found = []
    for pool in pools:
        rule.start(pool)
        found.append(rule.threshold)
    return found


def test_s19_and_s20():
    assert utilisation([100, 60], 100) == pytest.approx((0.8, 0.2))


@pytest.mark.parametrize(
    ("guidance", "expected"),
    [
        ("cumulative", [1500, 3000, 4500]),  # 1.5 * (1.25 - 0.25), summed
        ("running", [1500, 1500, 1500]),  # (1.5 + 1.25 + 0.25) / 2
        ("latest", [625, 625, 625]),  # 0.75 - 0.125
        ("best", [858, 858, 858]),  # 0.75 / (1 - 0.125)
    ],
)
def test_the_forms_of_guidance(guidance, expected):
    assert thresholds(GuidedRestarts(8, 1000, guidance), POOL, POOL, POOL) == expected


def test_running_guidance_averages_with_the_new_pool():
    assert thresholds(GuidedRestarts(8, 1000, "running"), POOL, [[4, 0]]) == [1500, 1000]


def test_empty_vehicles_do_not_restart_every_iteration():
    assert thresholds(GuidedRestarts(8, guidance="latest"), [[0, 0]]) == [200]


@pytest.mark.parametrize(("guidance", "patience"), [("best", 4), ("latest", 2)])
def test_a_new_best_resets_the_count_and_only_one_form_follows_it(guidance, patience):
    rule = GuidedRestarts(8, 4, guidance)
    rule.start([[4, 4]])
    assert [rule.stalled() for _ in range(3)] == [False, False, True]
    rule.improved([8])
    assert [rule.stalled() for _ in range(patience + 1)] == [False] * patience + [True]


@pytest.mark.parametrize(
    ("arguments", "pool", "cause"),
    [
        ((0,), POOL, "capacity is 0"),
        ((8, -1), POOL, "constant is -1"),
        ((8, 1, "newest"), POOL, "cumulative, running, latest or best"),
        ((8,), [], "the pool is empty"),
        ((8,), [7, 5], "for each route: 7"),
        ((8,), [[7, float("nan")]], "a number of 0 or more"),
    ],
)
def test_bad_arguments_are_named(arguments, pool, cause):
    with pytest.raises(InputError, match=cause):
        GuidedRestarts(*arguments).start(pool)
