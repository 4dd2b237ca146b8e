// One matrix of a stack, and its lines as sets of places.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace weighing::invariants {

constexpr int kLargestOrder = 64;

using PlaceSet = std::uint64_t;
using PlaceSets = std::array<PlaceSet, kLargestOrder>;

// Entries -1, 0 and 1 by rows. Eight bytes past the last one must be readable.
struct IntMatrix {
  const std::int8_t* entries;
  int n;

  // Bit `bit` of the eight entries from (i, j), each in the lowest bit of a byte. Bit 0 marks the
  // nonzero entries, and bit 1 the negative ones.
  [[nodiscard]] std::uint64_t octet(int i, int j, int bit) const {
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, entries + static_cast<std::ptrdiff_t>(i) * n + j, sizeof bytes);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    bytes = __builtin_bswap64(bytes);
#endif
    return (bytes >> bit) & 0x0101010101010101U;
  }

  [[nodiscard]] PlaceSet row(int i, int bit) const {
    PlaceSet places = 0;
    for (int j = 0; j < n; j += 8) places |= ((octet(i, j, bit) * 0x0102040810204080U) >> 56) << j;
    return places & (~PlaceSet{0} >> (kLargestOrder - n));
  }

  [[nodiscard]] PlaceSet support(int i) const { return row(i, 0); }
  [[nodiscard]] PlaceSet negatives(int i) const { return row(i, 1); }
};

}  // namespace weighing::invariants
