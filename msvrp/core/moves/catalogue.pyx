"""The moves by name."""

from msvrp.core.moves.cross_exchange cimport cross_exchange, swap_pairs
from msvrp.core.moves.ejection_chain cimport ejection_chain
from msvrp.core.moves.new_route cimport new_route
from msvrp.core.moves.relocate cimport move_pair, move_triple, relocate
from msvrp.core.moves.swap cimport swap
from msvrp.core.moves.swap_star cimport swap_star
from msvrp.core.moves.two_opt cimport two_opt
from msvrp.core.moves.two_opt_star cimport two_opt_star

MOVES = (
    "relocate", "swap", "2-opt", "2-opt*", "cross-exchange", "pair", "triple", "ejection-chain",
    "swap*", "new-route", "swap-pairs",
)


cdef Finder finder_named(str name) except NULL:
    cdef Finder finders[MOVE_KINDS]
    finders[:] = [
        relocate, swap, two_opt, two_opt_star, cross_exchange, move_pair, move_triple,
        ejection_chain, swap_star, new_route, swap_pairs,
    ]
    return finders[<int> MOVES.index(name)]
