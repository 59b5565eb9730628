# A binary min-heap over the items 0 .. n - 1 whose keys can change. Ties go to the lower item.

from libc.stdint cimport int32_t, int64_t

from msvrp.core.support.arena cimport Arena


cdef struct Entry:
    int64_t key
    int32_t item


cdef struct Heap:
    Entry* entries  # from index 1, the least first
    int32_t* place  # each item's index in entries; 0 when absent
    int size


cdef inline int heap_allocate(Heap* heap, Arena arena, int items) except -1:
    heap.entries = <Entry*> arena.take(items + 1, sizeof(Entry))
    heap.place = <int32_t*> arena.take(items, sizeof(int32_t))
    heap.size = 0
    return 0


cdef inline bint precedes(Entry a, Entry b) noexcept nogil:
    return (a.key < b.key) | ((a.key == b.key) & (a.item < b.item))


cdef inline void heap_put(Heap* heap, int index, Entry entry) noexcept nogil:
    heap.entries[index] = entry
    heap.place[entry.item] = index


cdef inline void heap_settle(Heap* heap, int index, Entry entry) noexcept nogil:
    cdef int child
    while index > 1 and precedes(entry, heap.entries[index >> 1]):
        heap_put(heap, index, heap.entries[index >> 1])
        index >>= 1
    while 2 * index <= heap.size:
        child = 2 * index
        if child < heap.size:
            child += precedes(heap.entries[child + 1], heap.entries[child])
        if not precedes(heap.entries[child], entry):
            break
        heap_put(heap, index, heap.entries[child])
        index = child
    heap_put(heap, index, entry)


cdef inline void heap_set(Heap* heap, int item, int64_t key) noexcept nogil:
    cdef int index = heap.place[item]
    if index == 0:
        heap.size += 1
        index = heap.size
    heap_settle(heap, index, Entry(key, item))


cdef inline void heap_discard(Heap* heap, int item) noexcept nogil:
    cdef int index = heap.place[item]
    if index == 0:
        return
    heap.place[item] = 0
    heap.size -= 1
    if index <= heap.size:
        heap_settle(heap, index, heap.entries[heap.size + 1])


cdef inline void heap_clear(Heap* heap) noexcept nogil:
    while heap.size:
        heap.place[heap.entries[heap.size].item] = 0
        heap.size -= 1
