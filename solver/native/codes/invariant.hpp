// Invariant quotients of an affine space over F_2, found as in Parker's Meataxe: a functional that
// a sum of group elements annihilates often lies in a proper invariant subspace.
#pragma once

#include "group.hpp"
#include "quaternary.hpp"

namespace codes {

using Functionals = std::vector<uint64_t>;  // a reduced basis, as `insert` keeps it

// A linear map, by the images of the unit vectors.
using BitMatrix = std::vector<uint64_t>;

inline uint64_t times(const BitMatrix& map, uint64_t x) {
  uint64_t y = 0;
  for (; x; x &= x - 1) y ^= map[__builtin_ctzll(x)];
  return y;
}

// The least invariant space that holds f and the invariant space `basis`.
inline Functionals spin(Functionals basis, uint64_t f, const std::vector<BitMatrix>& maps) {
  for (std::vector<uint64_t> waiting{f}; !waiting.empty();) {
    f = waiting.back();
    waiting.pop_back();
    if (insert(basis, f))
      for (const BitMatrix& map : maps) waiting.push_back(times(map, f));
  }
  return basis;
}

// Vectors that span those which `map` takes into the span of `basis`.
inline std::vector<uint64_t> preimage(const BitMatrix& map, const Functionals& basis) {
  std::vector<std::pair<uint64_t, uint64_t>> echelon;  // image, argument
  for (uint64_t f : basis) echelon.emplace_back(f, 0);
  std::vector<uint64_t> found;
  for (size_t b = 0; b < map.size(); ++b) {
    uint64_t y = map[b], x = uint64_t{1} << b;
    for (const auto& [image, argument] : echelon)
      if (y & lowest(image)) y ^= image, x ^= argument;
    if (y)
      echelon.emplace_back(y, x);
    else
      found.push_back(x);
  }
  return found;
}

// An invariant space of functionals on F_2^dimension that extends the invariant space `fixed`:
// by at most `wanted` dimensions if one is found, else by as few as were found. `act(g, x)` is
// affine in x. The basis starts with the vectors of `fixed`, reduced.
template <class Action>
Functionals larger_invariant(const Functionals& fixed, size_t dimension, size_t wanted,
                             const std::vector<Perm>& generators, Action act) {
  BitMatrix unit;
  for (size_t b = 0; b < dimension; ++b) unit.push_back(uint64_t{1} << b);
  Functionals too_large = fixed, chosen = fixed;
  for (uint64_t f : unit) insert(too_large, f);
  if (dimension <= fixed.size() + wanted) return too_large;

  std::vector<BitMatrix> maps;  // on functionals: the transposed linear parts
  for (const Perm& g : generators) {
    BitMatrix& map = maps.emplace_back(dimension);
    const uint64_t offset = act(g, 0);
    for (uint64_t e : unit)
      for (uint64_t y = act(g, e) ^ offset; y; y &= y - 1) map[__builtin_ctzll(y)] |= e;
  }
  SplitMix random;
  BitMatrix element = unit, sum(dimension);
  for (int attempt = 0; attempt < 100 && chosen.size() < fixed.size() + wanted; ++attempt) {
    for (int i = 0; i < 3 && !maps.empty(); ++i) {
      const BitMatrix& map = maps[random() % maps.size()];
      for (uint64_t& f : element) f = times(map, f);
    }
    for (size_t b = 0; b < dimension; ++b) sum[b] ^= element[b];
    for (uint64_t f : preimage(sum, chosen)) {
      Functionals larger = spin(chosen, f, maps);
      if (larger.size() <= fixed.size() + wanted)
        chosen = std::move(larger);
      else if (larger.size() < too_large.size())
        too_large = std::move(larger);
    }
  }
  return chosen.size() > fixed.size() ? chosen : too_large;
}

}  // namespace codes
