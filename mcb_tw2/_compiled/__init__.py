"""Running kernels, in the compiler or the interpreter. Private."""
