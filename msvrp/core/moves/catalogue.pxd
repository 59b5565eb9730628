from msvrp.core.moves.move cimport Finder


cdef enum:
    MOVE_KINDS = 11


cdef Finder finder_named(str name) except NULL
