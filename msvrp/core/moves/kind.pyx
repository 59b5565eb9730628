cdef class MoveKind:
    """A finder in a form that Python can hold, so that searches need not be compiled with it."""


cdef MoveKind found_by(Finder find):
    cdef MoveKind kind = MoveKind()
    kind.find = find
    return kind


cdef Finder finder_of(MoveKind kind) except NULL:
    if kind is None or kind.find == NULL:
        raise ValueError("a kind of move is made by found_by")
    return kind.find
