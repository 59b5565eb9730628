from itertools import pairwise, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import msvrp
from msvrp.core.split import Splitter
from tests.support import (
    bellman_split,
    encoded,
    instances,
    matrix_of,
    random_instance,
    random_tour,
    seeds,
)


@given(instances(), seeds)
def test_split_costs_what_bellman_finds(instance, seed):
    tour = random_tour(instance, seed)
    result = msvrp.split(instance, tour)
    assert result.cost == pytest.approx(bellman_split(instance, tour))
    assert [row for route in result.routes for row in route] == tour


def test_giant_tour_joins_whole_routes_in_every_order():
    routes = [[1, 2], [7], [], [5, 4, 3]]
    tours = {tuple(msvrp.giant_tour(routes, seed)) for seed in range(100)}
    assert tours == {
        tuple(row for route in order for row in route) for order in permutations(routes)
    }
    assert msvrp.giant_tour(routes, seed=3) == msvrp.giant_tour(routes, seed=3)
    assert msvrp.giant_tour([]) == []


@pytest.mark.parametrize(
    ("tour", "cause"),
    [
        ([1], "customer 2 .* is missing"),
        ([1, 2, 1], "listed 2 times"),
        ([0, 1, 2], "the depot"),
        ([1, 2, 3], "rows go from 0 to 2"),
        ([1, 2.5], "not a row number"),
    ],
)
def test_a_faulty_tour_is_refused(tour, cause):
    instance = msvrp.Instance([0, 1, 1], 2, [(0, 0), (1, 0), (2, 0)])
    with pytest.raises(msvrp.InputError, match=cause):
        msvrp.split(instance, tour)


def test_split_names_a_limit_that_it_cannot_honour():
    instance = random_instance(5, max_vehicles=4)
    with pytest.raises(msvrp.InputError, match="split cannot honour max_vehicles"):
        msvrp.split(instance, random_tour(instance, 0))


@given(
    instances(kinds=["rounded", "asymmetric", "open"]),
    seeds,
    st.sampled_from([1, 7, 300]),
    st.sampled_from([0, 90]),
)
def test_a_split_with_prices_is_the_cheapest(instance, seed, price, charge):
    tour, matrix, encoding = random_tour(instance, seed), matrix_of(instance), encoded(instance)

    def priced(route):
        length = sum(matrix[a][b] for a, b in pairwise([instance.depot, *route, instance.depot]))
        return length + charge + price * max(0, instance.demands[route].sum() - instance.capacity)

    best = [0]
    for stop in range(1, len(tour) + 1):
        best.append(min(best[start] + priced(tour[start:stop]) for start in range(stop)))
    solution = Splitter(encoding.problem).split(encoding.node_of_row[tour], price, charge)
    assert sum(map(priced, encoding.decode(solution))) == best[-1]
