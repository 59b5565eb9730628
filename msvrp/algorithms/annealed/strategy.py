"""annealed-ms: which search suits the instance and the budget. See docs/algorithms.md."""

import logging
import math
from contextlib import ExitStack, closing

from msvrp.algorithms.annealed import tuning
from msvrp.algorithms.annealed.cooling import Cooler, mean_edge
from msvrp.algorithms.annealed.large.cluster_search import ClusterSearch
from msvrp.algorithms.annealed.large.penalty import penalty_for
from msvrp.algorithms.annealed.large.route_reduction import reduce_routes
from msvrp.algorithms.annealed.pool import Pool, pool_size
from msvrp.algorithms.annealed.shared_pool import SharedPool
from msvrp.algorithms.annealed.squeezing import squeeze
from msvrp.algorithms.annealed.tuning import Ramp
from msvrp.core.construction.savings import savings
from msvrp.core.store import Solution
from msvrp.core.stores import is_fleet
from msvrp.domain.geometry import plane_around_depot
from msvrp.parallel.remote import DaskWorkers
from msvrp.parallel.scheduler import Scheduler
from msvrp.parallel.threads import Workers
from msvrp.search.algorithm import Algorithm
from msvrp.search.budget import Budget, budgets
from msvrp.search.restarts import utilisation
from msvrp.search.run import Run
from msvrp.search.start import first_fleet_solutions, first_solution
from msvrp.settings import Settings, Switch

logger = logging.getLogger(__name__)


class AnnealedMsParameters(Settings, frozen=True, kw_only=True):
    guided_pool: Switch = False


def annealed_ms(run: Run, parameters: AnnealedMsParameters) -> None:
    with ExitStack() as stack:
        scheduler = run.scheduler and stack.enter_context(closing(Scheduler(run.scheduler)))
        start, refined = _start(run)
        if run.finished():
            return
        workers = stack.enter_context(_workers(run, scheduler or None, start))
        search = (FleetStrategy if is_fleet(run.problem) else Strategy)(
            run, workers, start, parameters
        )
        for budget in budgets(run, workers.count):
            search.spend(budget, refined)
            refined = True


def _start(run: Run) -> tuple[Solution, bool]:
    """The first solution, and whether it is the user's and too good to melt."""
    if is_fleet(run.problem):
        solutions = first_fleet_solutions(run)
        return run.best.solution(), solutions[0].rank < solutions[-1].rank
    has_all = run.problem.size <= tuning.MOST_CUSTOMERS_WITH_ALL
    count = tuning.NEIGHBOURS if has_all else tuning.FEWER_NEIGHBOURS
    start = first_solution(
        run, savings_neighbours=count, search_neighbours=count, join_fragments=True
    )
    if run.initial is None or run.finished():
        return start, False
    return start, start.rank < savings(run.problem, count, True).rank


def is_small(start: Solution, workers: int = 1) -> bool:
    if is_fleet(start.problem):
        return start.problem.size - 1 <= tuning.SMALL_WITH_TIGHT_LIMITS
    data = start.problem.data
    tight = data.service is not None or start.route_count >= data.max_routes
    most = (
        tuning.SMALL_WITH_TIGHT_LIMITS
        if tight
        else max(tuning.SMALL, tuning.SMALL_PER_WORKER * workers)
    )
    return start.problem.size - 1 <= min(most, tuning.SMALL_WITH_TIGHT_LIMITS)


def _workers(run: Run, scheduler: Scheduler | None, start: Solution) -> Workers:
    if scheduler is None:
        return Workers(run, run.workers)
    if is_small(start):
        logger.warning("the instance is too small for the scheduler, and is solved here")
        return Workers(run, run.workers)
    return DaskWorkers(run, run.workers if run.workers > 1 else scheduler.threads, scheduler)


class Strategy:
    def __init__(
        self, run: Run, workers: Workers, start: Solution, parameters: AnnealedMsParameters
    ) -> None:
        self.run = run
        self.workers = workers
        self.customers = run.problem.size - 1
        self.small = is_small(start, 1 if isinstance(workers, DaskWorkers) else workers.count)
        self.route_size = self.customers / max(1, start.route_count)
        self.cooler = Cooler(run, start, mean_edge(start))
        self.annealer = self.cooler.annealer
        self.pool_weight = 1.0
        if parameters.guided_pool and not is_fleet(run.problem):
            mean, deviation = utilisation(start.loads(), run.encoding.full_load)
            self.pool_weight = (mean - deviation) / tuning.TYPICAL_UTILISATION

    def spend(self, budget: Budget, refined: bool) -> None:
        """`refined` says that the best solution so far is too good to melt."""
        infeasible = self.run.best.rank[0]
        if not self.small and (
            infeasible or self.customers <= tuning.MOST_CUSTOMERS_IN_ONE_REDUCTION
        ):
            best, share = self.run.best.solution(), 0.5 if infeasible else tuning.REDUCTION_SHARE
            self.run.offer(reduce_routes(self.cooler, budget, share, best))
        self.reach_feasibility(budget)
        if budget.share() >= 1:
            return
        # Each worker must be able to cool a member of its own.
        for_pool = tuning.FOR_ONE_POOL * max(1, self.workers.count / 2)
        if self.small and budget.iterations_per_customer() >= for_pool:
            self.one_pool(budget, refined)
        elif self.small and not ClusterSearch.can_share(
            self.run.best.solution(), self.workers.count
        ):
            self.single_cooling(budget, refined)
        else:
            self.search_clusters(budget, refined)

    def reach_feasibility(self, budget: Budget) -> None:
        """Short coolings within the fleet, at prices that go on rising, until one is feasible."""
        if self.run.best.rank[0]:
            self.annealer.reset_prices()
            self.annealer.start(self.run.best.solution(), self.customers)
        length = min(0.1, 200 * self.customers / max(1, budget.expected_iterations))
        while self.run.best.rank[0] and (share := budget.share()) < 1:
            self.cooler.cool(budget, min(1, share + length), Ramp(tuning.HOT, tuning.COOL))

    def one_pool(self, budget: Budget, refined: bool) -> None:
        size = max(2, self.workers.count, round(self.pool_weight * pool_size(budget)))
        shared = self.workers.count > 1
        pool = SharedPool(self.cooler, self.workers) if shared else Pool(self.cooler)
        pool.members = [self.run.best.solution()] if refined else []
        pool.found(budget, size)
        pool.evolve(budget, size)

    def single_cooling(self, budget: Budget, refined: bool) -> None:
        self.annealer.reset_prices()
        self.annealer.start(self.run.best.solution(), self.customers)
        until = (1 + budget.share()) / 2 if refined else 1
        self.cooler.cool(
            budget, until, _temperatures(budget, tuning.WARM if refined else tuning.HOT)
        )
        Pool(self.cooler).polish(budget)

    def search_clusters(self, budget: Budget, refined: bool) -> None:
        run, clusters = self.run, ClusterSearch(self.cooler, self.workers)
        instance, hot = run.encoding.instance, tuning.WARM if refined else clusters.melting_heat()
        shaping = not refined and budget.iterations_per_customer() >= tuning.FOR_SHAPING
        penalty = penalty_for(run.best.solution()) if shaping else None
        if shaping:
            clusters.try_best(budget)
        if penalty and self.route_size >= tuning.ZONED_ROUTE and instance.coords is not None:
            points = plane_around_depot(instance)[run.encoding.row_of_node]
            hot = clusters.try_zones(budget, points) or hot
        begin = budget.share()
        until = begin + (1 - begin) * (0.5 if refined else self.cooling_share(budget))
        if penalty:
            clusters.cool_under_penalty(budget, until, _temperatures(budget, hot), penalty)
        else:
            clusters.cool(budget, until, _temperatures(budget, hot), run.best.solution())
        clusters.refine(budget, self.pool_weight)

    def cooling_share(self, budget: Budget) -> float:
        """The longer the budget, the more of it goes to pools on clusters."""
        per_customer = 1 + budget.iterations_per_customer()
        share = math.sqrt(
            tuning.FOR_CLUSTER_COOLING * max(1, self.route_size / tuning.SHORT_ROUTE) / per_customer
        )
        return share if (1 - share) * per_customer >= tuning.FOR_CLUSTER_POOLS else 1.0


class FleetStrategy(Strategy):
    """The same searches, less the steps that rest on one capacity and one depot."""

    def spend(self, budget: Budget, refined: bool) -> None:
        if not refined:
            self.measure_edge(budget)
        self.reach_feasibility(budget)
        if self.small and not refined:
            squeeze(budget, self.annealer.edge)
        if budget.share() >= 1:
            return
        best, workers = self.run.best.solution(), self.workers.count
        for_pool = max(tuning.FOR_ONE_POOL, tuning.FLEET_POOL_PER_CUSTOMER * self.customers)
        if self.small and budget.iterations_per_customer() >= for_pool * max(1, workers / 2):
            self.one_pool(budget, refined)
            return
        clusters, begin = ClusterSearch(self.cooler, self.workers), budget.share()
        until = begin + (1 - begin) * (0.5 if refined else self.cooling_share(budget))
        hot = tuning.WARM if refined else tuning.FLEET_HOT
        temperatures = Ramp(_temperatures(budget, hot).first, min(tuning.FLEET_COLD, hot / 8))
        if self.small and not ClusterSearch.can_share(best, workers):
            self.annealer.reset_prices()
            self.annealer.start(best, self.customers)
            self.cooler.cool(budget, until, temperatures)
        else:
            clusters.cool(budget, until, temperatures, best)
        clusters.refine(budget, 1)

    def measure_edge(self, budget: Budget) -> None:
        """Insertion leaves long legs. A brief cooling shows the instance's true scale."""
        share = min(0.1, tuning.FLEET_TRIAL_ITERATIONS / (1 + budget.iterations_per_customer()))
        until, best = budget.share() + share, self.run.best.solution()
        if self.small or best.rank[0]:
            self.annealer.start(best, self.customers)
            self.cooler.cool(budget, until, tuning.FLEET_TRIAL_TEMPERATURES)
        else:
            clusters = ClusterSearch(self.cooler, self.workers)
            clusters.cool(budget, until, tuning.FLEET_TRIAL_TEMPERATURES, best)
        best = self.run.best.solution()
        self.cooler = Cooler(self.run, best, mean_edge(best))
        self.annealer = self.cooler.annealer

    def cooling_share(self, budget: Budget) -> float:
        per_customer = 1 + budget.iterations_per_customer()
        share = math.sqrt(tuning.FOR_FLEET_COOLING / per_customer)
        return share if (1 - share) * per_customer >= tuning.FOR_FLEET_POOLS else 1.0


def _temperatures(budget: Budget, hot: float) -> Ramp:
    # Heat that there is no time to cool off again only does harm.
    hot *= min(1, (1 + budget.iterations_per_customer()) / tuning.FOR_FULL_HEAT)
    return Ramp(hot, min(tuning.COLD, hot / 8))


PROVIDED = [
    Algorithm(
        "annealed-ms",
        AnnealedMsParameters,
        annealed_ms,
        honours=("max_vehicles", "max_duration", "fleet"),
        parallel=True,
    )
]
