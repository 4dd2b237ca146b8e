// Orbits of affine groups over F_2, by listing every point.
#pragma once

#include "group.hpp"

namespace codes {

constexpr int max_dimension = 30;  // of a space whose points are listed

// An affine map of F_2^d, tabulated byte by byte.
class AffineMap {
 public:
  template <class Function>
  AffineMap(int dimension, Function f) : offset_(f(0)) {
    for (int b = 0; b < dimension; ++b) {
      const uint32_t column = f(1u << b) ^ offset_;
      auto& table = tables_[b / 8];
      for (int i = 0, half = 1 << b % 8; i < half; ++i) table[half + i] = table[i] ^ column;
    }
  }

  uint32_t operator()(uint32_t x) const {
    return offset_ ^ tables_[0][x & 255] ^ tables_[1][x >> 8 & 255] ^ tables_[2][x >> 16 & 255] ^
           tables_[3][x >> 24];
  }

 private:
  uint32_t offset_;
  uint32_t tables_[4][256] = {};
};

// The orbits of a group that acts on F_2^d by affine maps.
class Orbits {
 public:
  // `act(g, x)` is the image of the point x.
  template <class Action>
  Orbits(int dimension, const std::vector<Perm>& generators, Action act) {
    if (dimension > max_dimension) throw std::length_error("the code has too many lifts to list");
    points_ = size_t{1} << dimension;
    seen_.resize(points_ / 64 + 1);
    for (const Perm& g : generators)
      maps_.emplace_back(dimension, [&](uint32_t x) { return act(g, x); });
  }

  size_t points() const { return points_; }
  bool seen(uint32_t x) const { return seen_[x / 64] >> x % 64 & 1; }

  // The orbit of a point not seen before. Valid until the next call.
  const std::vector<uint32_t>& explore(uint32_t start) {
    // Cache misses are the cost. They overlap when points come in batches and nothing branches.
    constexpr size_t batch = 64;
    uint32_t images[batch];
    seen_[start / 64] |= uint64_t{1} << start % 64;
    queue_.assign(1, start);
    for (size_t done = 0, size; (size = std::min(batch, queue_.size() - done)); done += size)
      for (const AffineMap& map : maps_) {
        for (size_t i = 0; i < size; ++i)
          __builtin_prefetch(&seen_[(images[i] = map(queue_[done + i])) / 64]);
        size_t fresh = 0;
        for (size_t i = 0; i < size; ++i) {
          const uint32_t y = images[fresh] = images[i];
          fresh += !seen(y);
          seen_[y / 64] |= uint64_t{1} << y % 64;
        }
        queue_.insert(queue_.end(), images, images + fresh);
      }
    return queue_;
  }

 private:
  size_t points_;
  std::vector<uint64_t> seen_;
  std::vector<AffineMap> maps_;
  std::vector<uint32_t> queue_;
};

}  // namespace codes
