# For the hot loops, where a branch that is a coin toss costs more than the work it skips.

from libc.stdint cimport uint32_t


cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static int lowest_bit(unsigned bits) {
        unsigned long position;
        _BitScanForward(&position, bits);
        return position;
    }
    #else
    #define lowest_bit __builtin_ctz
    #endif
    """
    int lowest_bit(uint32_t bits) noexcept nogil    # its position; some bit must be set


cdef inline int either(bint is_first, int first, int second) noexcept nogil:
    return second ^ ((first ^ second) & -<int> is_first)
