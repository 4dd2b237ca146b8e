// The hot loops are compiled once for each instruction set, and one is picked at run time.
//
// A source file defines ISA_BODY as the name of a header, and includes each_isa.hpp inside its
// namespace. That compiles the header in the namespaces `portable`, `avx2` and `avx512`.
#pragma once

#include <cstring>
#include <utility>

#if defined(__x86_64__)
#include <immintrin.h>
#define ON_CURRENT_ISA(...)                          \
  (current_isa == Isa::kAvx512 ? avx512::__VA_ARGS__ \
   : current_isa == Isa::kAvx2 ? avx2::__VA_ARGS__   \
                               : portable::__VA_ARGS__)
#else
#define ON_CURRENT_ISA(...) portable::__VA_ARGS__
#endif

namespace weighing {

enum class Isa : char { kPortable, kAvx2, kAvx512 };
extern Isa current_isa;

}  // namespace weighing
