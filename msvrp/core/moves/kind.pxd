from msvrp.core.moves.move cimport Finder


cdef class MoveKind:
    cdef Finder find


cdef MoveKind found_by(Finder find)
cdef Finder finder_of(MoveKind kind) except NULL
