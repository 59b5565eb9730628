"""The paper's pool of elite solutions."""

from operator import attrgetter

from msvrp.core.store import Solution
from msvrp.core.support.rng import Random

_ANY_COST = 2**63 - 1


class ElitePool:
    """A few distinct solutions, the best first. Two of equal cost count as the same."""

    def __init__(self, max_size: int) -> None:
        self.max_size = max_size
        self.members: list[Solution] = []
        self.record = (_ANY_COST, _ANY_COST)  # the best rank that a member has had

    @property
    def cost_to_beat(self) -> int:
        return self.members[-1].cost if len(self.members) == self.max_size else _ANY_COST

    def has_twin(self, solution: Solution) -> bool:
        return any(member.rank == solution.rank for member in self.members)

    def update(self, solution: Solution) -> bool:
        """UpdateEliteSet: add until full, then replace the worst. Returns whether it entered."""
        if self.has_twin(solution):
            return False
        self.members.append(solution)
        self.sort()
        return len(self.members) <= self.max_size or self.members.pop() is not solution

    def sort(self) -> None:
        self.members.sort(key=attrgetter("rank"))
        self.record = min(self.record, self.members[0].rank)

    def random_parents(self, rng: Random) -> tuple[Solution, Solution]:
        """GetRandomParents: two members, the better one as the guide."""
        others = list(range(len(self.members)))
        guide, initial = sorted(others.pop(rng.below(len(others))) for _ in range(2))
        return self.members[initial], self.members[guide]
