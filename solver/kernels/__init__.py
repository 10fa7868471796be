"""What compiled code is built from: the compiler's wrapper and cache, arrays, heaps, a hash table, random numbers."""
