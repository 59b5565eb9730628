"""annealed-ms: a pool of annealed solutions that trade routes. See docs/algorithms.md."""

import math
from operator import attrgetter

from msvrp.algorithms.annealing import Annealing
from msvrp.algorithms.budget import Budget, budgets
from msvrp.algorithms.restarts import utilisation
from msvrp.algorithms.run import Run
from msvrp.algorithms.start import first_solution
from msvrp.core.annealing.route_exchange import RouteExchange, differing_customers
from msvrp.core.savings import savings
from msvrp.core.store import Solution
from msvrp.settings import Settings, Switch

NEIGHBOURS = 60
HOT, WARM, COOL, COLD = 0.9, 0.15, 0.08, 0.04
FULL_HEAT_ITERATIONS = 100  # per customer

# Beyond this many customers one price cannot suit all routes, and limits stay hard.
MOST_POOLED_CUSTOMERS = 1500
FEWEST_POOLED_ITERATIONS = 1200  # per customer
LARGEST_POOL = 80
FOUNDING_SHARE = 0.4
FAILED_REDUCTIONS = 2
TYPICAL_UTILISATION = 0.9

REWORKED_CUSTOMERS = 70
RACED_CUSTOMERS = 30
RACES_PER_PAIR = 10
WINDOW_ONE_IN = 6
FIRST_SPACING = 0.15


class AnnealedMsParameters(Settings, frozen=True, kw_only=True):
    guided_pool: Switch = False


def annealed_ms(run: Run, parameters: AnnealedMsParameters) -> None:
    start = first_solution(run, savings_neighbours=NEIGHBOURS, search_neighbours=NEIGHBOURS)
    if run.finished():
        return
    search = AnnealedSearch(run, start, parameters)
    refined = run.initial is not None and start.rank < savings(run.problem, NEIGHBOURS).rank
    for budget in budgets(run):
        search.spend(budget, refined)
        refined = True


class AnnealedSearch:
    def __init__(self, run: Run, start: Solution, parameters: AnnealedMsParameters) -> None:
        self.run = run
        self.customers = run.problem.size - 1
        self.annealing = Annealing(run, start)
        self.annealer = self.annealing.annealer
        self.exchange = RouteExchange(self.annealer)
        self.pool: list[Solution] = []
        loads, full_load = start.loads(), run.encoding.full_load
        self.fewest_routes = max(1, math.ceil(sum(loads) / full_load - 1e-9))
        mean, deviation = utilisation(loads, full_load)
        self.pool_weight = (mean - deviation) / TYPICAL_UTILISATION if parameters.guided_pool else 1

    def spend(self, budget: Budget, refined: bool) -> None:
        """`refined` says that the best solution so far is too good to melt."""
        self.reach_feasibility(budget)
        size = self.pool_size(budget)
        if size > 1:
            self.pool = [self.run.best.solution()] if refined else []
            self.found_pool(budget, size)
            self.evolve_pool(budget, size)
        elif refined:
            self.single_chain(budget, (1 + budget.share()) / 2, WARM)
            while budget.share() < 1:
                self.reworked_window(self.run.best.solution())
        else:
            self.single_chain(budget, 1, HOT)

    def iterations_per_customer(self, budget: Budget) -> float:
        return budget.expected_iterations * (1 - budget.share()) / self.customers

    def pool_size(self, budget: Budget) -> int:
        per_customer = self.iterations_per_customer(budget)
        if self.customers > MOST_POOLED_CUSTOMERS or per_customer < FEWEST_POOLED_ITERATIONS:
            return 1
        # Members of a larger instance differ in more places, and take longer to trade them.
        size = math.sqrt(per_customer / min(max(20, 0.3 * self.customers), 170))
        return max(2, min(LARGEST_POOL, round(self.pool_weight * size)))

    def reach_feasibility(self, budget: Budget) -> None:
        """Short coolings within the fleet, at prices that go on rising, until one is feasible."""
        if self.run.best.rank[0]:
            self.annealer.start(self.run.best.solution(), self.customers)
        length = min(0.1, 200 * self.customers / max(1, budget.expected_iterations))
        while self.run.best.rank[0] and (share := budget.share()) < 1:
            self.annealing.cool(budget, min(1, share + length), HOT, COOL)

    def single_chain(self, budget: Budget, until: float, hot: float) -> None:
        soft = self.customers <= MOST_POOLED_CUSTOMERS
        self.annealer.reset_prices()
        self.annealer.scale_prices(1 if soft else math.inf)
        self.annealer.start(self.run.best.solution(), self.customers)
        # Heat that there is no time to cool off again only does harm.
        hot *= min(1, (1 + self.iterations_per_customer(budget)) / FULL_HEAT_ITERATIONS)
        self.annealing.cool(budget, until, hot, min(COLD, hot / 8), steered=soft)

    def new_member(self, budget: Budget, until: float, max_routes: int) -> bool:
        """Melt and cool the last member, which hands on its fleet but few of its arcs."""
        self.annealer.reset_prices()
        self.annealer.start(self.pool[-1] if self.pool else self.run.best.solution(), max_routes)
        member = self.annealing.cool_to_member(budget, min(1, until), HOT, COOL)
        if member is not None:
            self.pool.append(member)
        return member is not None

    def found_pool(self, budget: Budget, size: int) -> None:
        """Every other member tries to do with one route fewer than the best."""
        begin, failures = budget.share(), 0
        for number in range(size):
            max_routes = self.customers
            reducing = number % 2 == 1 and bool(self.pool) and failures < FAILED_REDUCTIONS
            if reducing:
                best = min(self.pool, key=attrgetter("rank"))
                max_routes = max(self.fewest_routes, best.route_count - 1)
            until = begin + (1 - begin) * FOUNDING_SHARE * (number + 1) / size
            failures += not self.new_member(budget, until, max_routes) and reducing
        self.annealer.reset_prices()
        if not self.pool:
            self.pool.append(self.run.best.solution())

    def evolve_pool(self, budget: Budget, size: int) -> None:
        """Races and reworks get equal iterations. The pool and its spacing shrink with time."""
        run, pool, begin = self.run, self.pool, budget.share()
        races_lead = 0
        while (share := budget.share()) < 1:
            remaining = (1 - share) / (1 - begin)
            pool.sort(key=attrgetter("rank"))
            del pool[2 + round((size - 2) * remaining) :]
            spacing = FIRST_SPACING * remaining * self.customers
            receiver, donor = run.rng.below(len(pool)), run.rng.below(max(1, len(pool) - 1))
            donor += donor >= receiver
            before = run.iterations
            if len(pool) == 1:
                run.restarts += 1
                self.new_member(budget, share + FOUNDING_SHARE / size, self.customers)
                self.admit(self.reworked_window(pool[0]), 0, spacing)
            elif differing_customers(pool[receiver], pool[donor]) == 0:
                del pool[max(receiver, donor)]
            elif races_lead <= 0:
                self.race_children(receiver, donor, spacing)
                races_lead += run.iterations - before
            else:
                if run.rng.below(WINDOW_ONE_IN):
                    self.rework_child(receiver, donor, spacing)
                else:
                    self.admit(self.reworked_window(pool[receiver]), receiver, spacing)
                races_lead -= run.iterations - before

    def race_children(self, receiver: int, donor: int, spacing: float) -> None:
        rng, pool = self.run.rng, self.pool
        for _ in range(RACES_PER_PAIR):
            # Three times in four, a single route.
            customers = 1 if rng.below(4) else 1 + rng.below(RACED_CUSTOMERS)
            if not self.exchange.make_child(pool[receiver], pool[donor], customers):
                return
            self.run.relinkings += 1
            child = self.annealing.race(pool[receiver])
            self.run.relinking_successes += self.admit(child, receiver, spacing)

    def rework_child(self, receiver: int, donor: int, spacing: float) -> None:
        pool = self.pool
        customers = 1 + self.run.rng.below(REWORKED_CUSTOMERS)
        self.exchange.make_child(pool[receiver], pool[donor], customers)
        self.run.relinkings += 1
        child = self.annealing.rework(max(pool[receiver].rank, pool[donor].rank))
        if child is not None:
            parent = min(receiver, donor, key=lambda index: differing_customers(child, pool[index]))
            self.run.relinking_successes += self.admit(child, parent, spacing)

    def reworked_window(self, solution: Solution) -> Solution | None:
        rng = self.run.rng
        drop_route = solution.route_count > self.fewest_routes and rng.below(2) == 0
        self.annealer.start_window(solution, 1 + rng.below(REWORKED_CUSTOMERS), drop_route)
        return self.annealing.rework(solution.rank)

    def admit(self, child: Solution | None, parent: int, spacing: float) -> bool:
        """A child must beat its parent and all members near it. It replaces one, the near first."""
        if child is None or child.rank >= self.pool[parent].rank:
            return False
        near = [
            index
            for index, member in enumerate(self.pool)
            if index != parent and differing_customers(child, member) <= spacing
        ]
        if any(self.pool[index].rank <= child.rank for index in near):
            return False
        self.pool[near[0] if near else parent] = child
        return True
