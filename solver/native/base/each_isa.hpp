// Compiles ISA_BODY for each instruction set; see isa.hpp. It may be included more than once.

#define PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define BEGIN_TARGET(set) \
  PRAGMA(clang attribute push(__attribute__((target(set))), apply_to = function))
#define END_TARGET PRAGMA(clang attribute pop)
#else
#define BEGIN_TARGET(set) PRAGMA(GCC push_options) PRAGMA(GCC target(set))
#define END_TARGET PRAGMA(GCC pop_options)
#endif

namespace portable {
#define VECTOR_BYTES 16
#ifndef HAS_LANES
#include "lanes.hpp"
#endif
#include ISA_BODY
#undef VECTOR_BYTES
}  // namespace portable

#if defined(__x86_64__)
BEGIN_TARGET("avx2,bmi,bmi2,popcnt")
namespace avx2 {
#define VECTOR_BYTES 32
#ifndef HAS_LANES
#include "lanes.hpp"
#endif
#include ISA_BODY
#undef VECTOR_BYTES
}  // namespace avx2
END_TARGET

BEGIN_TARGET("avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vpopcntdq,bmi,bmi2,popcnt")
namespace avx512 {
#define VECTOR_BYTES 64
#ifndef HAS_LANES
#include "lanes.hpp"
#endif
#include ISA_BODY
#undef VECTOR_BYTES
}  // namespace avx512
END_TARGET
#endif

// A unit of the build holds several source files, and they share one copy of lanes.hpp.
#define HAS_LANES
#undef ISA_BODY
