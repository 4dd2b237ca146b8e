// The generator SplitMix64 (Steele, Lea and Flood). It gives the same sequence on every platform.
#pragma once

#include <cstdint>

namespace weighing {

inline std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

struct SplitMix {
  std::uint64_t state = 0;
  std::uint64_t operator()() { return scramble(state += 0x9e3779b97f4a7c15); }
};

}  // namespace weighing
