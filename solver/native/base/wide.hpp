// ALSO_WIDE gives a function a second copy for processors with wide vectors and popcount, picked
// when the module loads.
#pragma once

#include <cstdint>

#if defined(__x86_64__) && defined(__GLIBC__)
#define ALSO_WIDE __attribute__((target_clones("avx2", "default")))
#else
#define ALSO_WIDE
#endif

// The same with everything that it calls. Clang cannot have both, and keeps just the one copy.
#ifdef __clang__
#define ALSO_WIDE_WHOLE __attribute__((flatten))
#else
#define ALSO_WIDE_WHOLE ALSO_WIDE __attribute__((flatten))
#endif
