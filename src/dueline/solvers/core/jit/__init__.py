"""Gets kernels ready to be called: from the cache, or by compiling them on several cores."""
