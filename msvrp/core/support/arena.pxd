cdef class Arena:
    # Owns zeroed C blocks and frees them together when it is collected.
    cdef void** blocks
    cdef int count

    cdef void* take(self, size_t items, size_t item_size) except NULL
