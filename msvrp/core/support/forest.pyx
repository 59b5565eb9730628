"""The sum of many decision trees, for each row of a table."""

import numpy as np

from libc.stdint cimport int32_t

cdef enum:
    LEAF = -1


cdef class Forest:
    """Each tree has five lists over its nodes: left, right, feature, threshold and value.

    A fork's children come after it, and a leaf's are -1. At or below the threshold is left.
    """

    cdef const int32_t[::1] roots
    cdef const int32_t[:, ::1] children
    cdef const int32_t[::1] features
    cdef const double[::1] numbers  # a fork's threshold, or a leaf's value
    cdef int columns

    def __cinit__(self, trees):
        left, right, features, thresholds, values = map(np.concatenate, zip(*trees, strict=True))
        sizes = np.array([len(tree[0]) for tree in trees])
        roots = np.cumsum(sizes) - sizes
        is_fork = left != LEAF
        children = np.column_stack([left, right]) + np.repeat(roots, sizes)[:, None]
        is_ahead = (children > np.arange(len(left))[:, None]) & (children < len(left))
        if not sizes.all() or not is_ahead[is_fork].all() or (features[is_fork] < 0).any():
            raise ValueError("these are no trees")
        self.roots = roots.astype(np.int32)
        self.children = children.astype(np.int32)
        self.features = np.where(is_fork, features, LEAF).astype(np.int32)
        self.numbers = np.where(is_fork, thresholds, values).astype(np.float64)
        self.columns = np.max(self.features) + 1

    def predict(self, const float[:, ::1] table not None, double offset):
        if table.shape[1] < self.columns:
            raise ValueError("the table lacks a feature")
        result = np.full(table.shape[0], offset)
        cdef double[::1] sums = result
        cdef Py_ssize_t row, tree
        cdef int node
        cdef bint is_above
        with nogil:
            for row in range(table.shape[0]):
                for tree in range(self.roots.shape[0]):
                    node = self.roots[tree]
                    while self.features[node] != LEAF:
                        is_above = table[row, self.features[node]] > self.numbers[node]
                        node = self.children[node, is_above]
                    sums[row] += self.numbers[node]
        return result
