from libc.stdlib cimport calloc, free, realloc


cdef class Arena:
    def __dealloc__(self):
        for block in range(self.count):
            free(self.blocks[block])
        free(self.blocks)

    cdef void* take(self, size_t items, size_t item_size) except NULL:
        cdef void** grown = <void**> realloc(self.blocks, (self.count + 1) * sizeof(void*))
        if grown == NULL:
            raise MemoryError
        self.blocks = grown
        cdef void* block = calloc(max(items, <size_t> 1), item_size)
        if block == NULL:
            raise MemoryError
        self.blocks[self.count] = block
        self.count += 1
        return block
