"""Nearest neighbours from a tree of bounding boxes over points that follow a space-filling curve.

SciPy's k-d tree would do, but importing it takes longer than this takes for 30,000 points, which
short time limits cannot afford. Equal points also cost nothing extra here.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from msvrp.core.support.arena cimport Arena

cdef enum:
    AXES = 3
    LEAF_POINTS = 8


cdef struct Box:
    double low[AXES]
    double high[AXES]


cdef struct Query:
    int point
    int count
    int size            # found so far
    double* squares     # of the distances found so far, rising
    int32_t* found


cdef class BoxTree:
    cdef const double[:, ::1] points
    cdef Arena arena
    cdef Box* boxes     # a heap: box k holds boxes 2k and 2k + 1, and the leaves come last
    cdef int leaves

    def __cinit__(self, const double[:, ::1] points not None):
        cdef int box, axis, point
        cdef Box* target
        if points.shape[1] != AXES:
            raise ValueError("points need three coordinates")
        self.points = points
        self.leaves = 1
        while self.leaves * LEAF_POINTS < points.shape[0]:
            self.leaves *= 2
        self.arena = Arena()
        self.boxes = <Box*> self.arena.take(2 * self.leaves, sizeof(Box))
        with nogil:
            for axis in range(AXES):
                for box in range(2 * self.leaves):
                    self.boxes[box].low[axis], self.boxes[box].high[axis] = INFINITY, -INFINITY
                for point in range(points.shape[0]):
                    target = &self.boxes[self.leaves + point // LEAF_POINTS]
                    widen(target, axis, points[point, axis], points[point, axis])
                for box in range(2 * self.leaves - 1, 1, -1):
                    target = &self.boxes[box // 2]
                    widen(target, axis, self.boxes[box].low[axis], self.boxes[box].high[axis])

    def nearest(self, int start, int stop, int count):
        """For points start .. stop - 1, the indices of the nearest other points, nearest first."""
        if not (0 <= start <= stop <= self.points.shape[0] and 0 < count < self.points.shape[0]):
            raise IndexError("there are not that many points")
        block = np.zeros((stop - start, count), dtype=np.int32)
        cdef int32_t[:, ::1] rows = block
        cdef double[::1] squares = np.empty(count)
        cdef Query query
        cdef int point, box
        with nogil:
            for point in range(start, stop):
                squares[:] = INFINITY
                query = Query(point, count, 0, &squares[0], &rows[point - start, 0])
                # Outward from the point's own leaf, so that most boxes are too far to open.
                box = self.leaves + point // LEAF_POINTS
                self.search(box, &query)
                while box > 1:
                    self.search(box ^ 1, &query)
                    box //= 2
        return block

    cdef void search(self, int box, Query* query) noexcept nogil:
        cdef const double* origin = &self.points[query.point, 0]
        cdef int axis, other, nearer, first = (box - self.leaves) * LEAF_POINTS
        cdef double square
        if square_to(&self.boxes[box], origin) >= query.squares[query.count - 1]:
            return
        if box < self.leaves:
            square = square_to(&self.boxes[2 * box], origin)
            nearer = 2 * box + (square_to(&self.boxes[2 * box + 1], origin) < square)
            self.search(nearer, query)
            self.search(nearer ^ 1, query)
            return
        for other in range(first, min(first + LEAF_POINTS, self.points.shape[0])):
            square = 0
            for axis in range(AXES):
                square += squared(self.points[other, axis] - origin[axis])
            if square < query.squares[query.count - 1] and other != query.point:
                keep(query, other, square)


cdef inline double squared(double value) noexcept nogil:
    return value * value


cdef inline void widen(Box* box, int axis, double low, double high) noexcept nogil:
    box.low[axis], box.high[axis] = min(box.low[axis], low), max(box.high[axis], high)


cdef inline double square_to(const Box* box, const double* point) noexcept nogil:
    cdef double square = 0
    cdef int axis
    for axis in range(AXES):
        square += squared(max(0.0, box.low[axis] - point[axis], point[axis] - box.high[axis]))
    return square


cdef inline void keep(Query* query, int other, double square) noexcept nogil:
    cdef int rank = query.size
    if rank < query.count:
        query.size += 1
    else:
        rank -= 1
    while rank and query.squares[rank - 1] > square:
        query.squares[rank], query.found[rank] = query.squares[rank - 1], query.found[rank - 1]
        rank -= 1
    query.squares[rank], query.found[rank] = square, other
