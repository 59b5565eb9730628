import pytest

import msvrp
from msvrp.algorithms.paper.elite import ElitePool
from msvrp.algorithms.paper.ms import MsParameters, MultipleSearch
from msvrp.core.encoding import Encoding
from msvrp.core.support.rng import Random
from msvrp.search.restarts import Restarts
from msvrp.search.run import Run
from msvrp.search.search import StopRules
from tests.support import encoded, random_instance, random_routes


def test_the_pool_keeps_the_best_distinct_solutions():
    instance = random_instance(20)
    encoding = encoded(instance)
    solutions = (encoding.encode(random_routes(instance, seed)) for seed in range(4))
    best, good, fair, poor = sorted(solutions, key=lambda solution: solution.cost)
    pool = ElitePool(2)
    entered = [pool.update(s) for s in (fair, fair.copy(), good, poor, best)]
    assert entered == [True, False, True, False, True]
    assert (pool.members, pool.cost_to_beat) == ([best, good], good.cost)
    assert pool.random_parents(Random(0)) == (good, best)


def test_the_defaults_are_the_papers():
    parameters = msvrp.solve(random_instance(5), "guided-ms", iterations=1).settings["parameters"]
    paper = {"N_cw": 100, "E_min": 2, "E_max": 3, "eta_pr": 0.4, "M": 4000}
    ours = {"relinking": True, "guidance": "cumulative", "acceptance": "improving"}
    assert parameters == paper | ours


def test_ms_restarts_after_theta_idle_iterations_and_keeps_its_best():
    instance = random_instance(3)
    result = msvrp.solve(instance, "ms", iterations=50, parameters={"theta": 9})
    assert result.history[-1].iteration == 0
    assert (result.restarts, result.thresholds) == (4, [9] * 5)


def test_guided_thresholds_come_from_the_pools_loads():
    """Two routes, three quarters and half full, whatever the search does: S19 - S20 is 0.5."""
    instance = msvrp.Instance([0, 6, 4], 8, [(0, 0), (1, 0), (0, 1)])
    result = msvrp.solve(instance, iterations=100, parameters={"M": 10})
    assert (result.algorithm, result.thresholds) == ("guided-ms", [15, 30, 45, 60])


def test_relinking_can_be_turned_off():
    instance = random_instance(80)
    on, off = (
        msvrp.solve(instance, "ms", iterations=200, parameters={"relinking": switch})
        for switch in (True, False)
    )
    assert on.relinkings > 100
    assert (off.relinkings, off.relinking_successes) == (0, 0)


def test_relinking_finds_a_solution_that_beats_both_parents():
    instance = random_instance(30)
    run = Run(Encoding(instance), StopRules())
    search = MultipleSearch(run, MsParameters(E_max=2), Restarts(100))
    for seed in range(2):
        search.pool.update(run.encoding.encode(random_routes(instance, seed)))
    best_parent = search.pool.members[0].cost
    for _ in range(20):
        search.split_path_relinking()
    assert search.pool.members[0].cost < 0.95 * best_parent


def test_new_bests_from_relinking_are_counted_apart_from_entries_to_the_pool():
    instance = random_instance(30)
    run = Run(Encoding(instance), StopRules())
    search = MultipleSearch(run, MsParameters(), Restarts(100))
    for seed in range(2):
        search.pool.update(run.encoding.encode(random_routes(instance, seed)))
    search.split_path_relinking()
    assert (run.relinking_successes > 0, run.relinking_bests) == (True, 0)

    # Now without the savings solution to beat.
    search.run = run = Run(run.encoding, StopRules())
    run.offer(search.pool.members[0])
    for _ in range(20):
        search.split_path_relinking()
    assert 0 < run.relinking_bests == len(run.history) - 1 < run.relinking_successes


def pools_over_time(**parameters):
    run = Run(Encoding(random_instance(60)), StopRules())
    search = MultipleSearch(run, MsParameters(**parameters), Restarts(1000))
    search.generating_initial_solutions()
    for _ in range(90):
        search.iterate()
        yield run.best.rank[1], [member.cost for member in search.pool.members]


def test_only_the_papers_acceptance_lets_the_best_member_go():
    assert all(best == pool[0] for best, pool in pools_over_time())
    pools = list(pools_over_time(acceptance="paper"))
    assert all(best <= pool[0] for best, pool in pools)
    assert sum(best < pool[0] for best, pool in pools) > 30


@pytest.mark.parametrize("relinking", [True, False])
def test_under_the_papers_acceptance_the_pool_stays_sorted_distinct_and_in_size(relinking):
    pools = [pool for _, pool in pools_over_time(acceptance="paper", relinking=relinking)]
    assert all(pool == sorted(set(pool)) for pool in pools[5:])
    assert {len(pool) for pool in pools[5:]} == {3 if relinking else 2}


@pytest.mark.parametrize("sizes", [{"E_min": 1, "E_max": 1}, {"E_min": 5, "E_max": 8, "N_cw": 1}])
@pytest.mark.parametrize("acceptance", ["improving", "paper"])
def test_other_pool_sizes_improve_on_the_start(sizes, acceptance):
    parameters = sizes | {"acceptance": acceptance}
    result = msvrp.solve(random_instance(80), "ms", iterations=50, parameters=parameters)
    assert result.cost < result.history[0].cost


def test_a_duration_limit_is_refused_by_name():
    with pytest.raises(msvrp.InputError, match="guided-ms cannot honour max_duration"):
        msvrp.solve(random_instance(5, max_duration=1000), "guided-ms")
