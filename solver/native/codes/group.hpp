// Groups of signed permutations, acting on the 2n points 2j (e_j) and 2j + 1 (-e_j).
#pragma once

#include <functional>
#include <numeric>
#include <stdexcept>

#include "word.hpp"

namespace codes {

constexpr int max_points = 2 * max_length;

using Perm = std::array<uint8_t, max_points>;  // fixes the points beyond 2n

// An exact group order, as a product: it can exceed 128 bits.
using Factors = std::vector<int>;

inline double approximate(const Factors& order) {
  return std::accumulate(order.begin(), order.end(), 1.0, std::multiplies<double>());
}

inline Perm identity() {
  Perm g;
  std::iota(g.begin(), g.end(), 0);
  return g;
}

// First g, then h.
inline Perm compose(const Perm& g, const Perm& h, int n) {
  Perm product = g;
  for (int x = 0; x < 2 * n; ++x) product[x] = h[g[x]];
  return product;
}

inline Perm inverse(const Perm& g) {
  Perm back;
  for (int x = 0; x < max_points; ++x) back[g[x]] = x;
  return back;
}

inline Word image(const Word& x, const Perm& g, int m, int n) {
  Word moved{};
  for (int j = 0; j < n; ++j) moved[g[2 * j] / 2] = g[2 * j] & 1 && x[j] ? m - x[j] : x[j];
  return moved;
}

inline Rows image(Rows rows, const Perm& g, int m, int n) {
  for (Word& x : rows) x = image(x, g, m, n);
  return rows;
}

// The finaliser of SplitMix64 (Steele, Lea and Flood).
inline uint64_t scramble(uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

// The same sequence on every platform. It affects which generators are chosen, never a group.
class Random {
 public:
  explicit Random(uint64_t seed = 0) : state_(seed) {}

  uint64_t operator()() { return scramble(state_ += 0x9e3779b97f4a7c15); }

 private:
  uint64_t state_;
};

// A stabiliser chain on the base e_0, e_1, ..., by the deterministic Schreier-Sims method.
class Chain {
 public:
  explicit Chain(int n, const std::vector<Perm>& generators = {}) : n_(n), levels_(n) {
    for (int j = 0; j < n; ++j) {
      levels_[j].place.fill(-1);
      levels_[j].place[2 * j] = 0;
      levels_[j].forth = levels_[j].back = {identity()};
    }
    for (const Perm& g : generators) insert(g);
  }

  // Adds g, which fixes the first j columns. Whether the group grew.
  bool insert(const Perm& g, int j = 0) {
    if (contains(g, j)) return false;
    Level& level = levels_[j];
    level.generators.push_back(g);
    for (size_t i = 0, known = level.forth.size(); i < known; ++i)
      reach(compose(level.forth[i], g, n_), j);
    return true;
  }

  Factors order() const {
    Factors sizes;
    for (const Level& level : levels_) sizes.push_back(level.forth.size());
    return sizes;
  }

  Perm uniform(Random& random) const {
    Perm g = identity();
    for (const Level& level : levels_)
      if (level.back.size() > 1) g = compose(g, level.back[random() % level.back.size()], n_);
    return g;
  }

 private:
  struct Level {
    std::array<int8_t, max_points> place;  // of a point in the base point's orbit, or -1
    std::vector<Perm> forth, back, generators;
  };

  bool contains(Perm g, int j) const {
    for (; j < n_; ++j) {
      const int place = levels_[j].place[g[2 * j]];
      if (place < 0) return false;
      if (place) g = compose(g, levels_[j].back[place], n_);
    }
    return true;
  }

  void reach(const Perm& g, int j) {
    Level& level = levels_[j];
    if (const int place = level.place[g[2 * j]]; place >= 0) {
      insert(compose(g, level.back[place], n_), j + 1);
      return;
    }
    level.place[g[2 * j]] = level.forth.size();
    level.forth.push_back(g);
    level.back.push_back(inverse(g));
    for (const Perm& h : level.generators) reach(compose(g, h, n_), j);
  }

  int n_;
  std::vector<Level> levels_;
};

struct Group {
  std::vector<Perm> generators;
  Factors order;
};

// Extends `chain` to a group of known order by a few elements, which it returns, from a source
// of the group's uniformly random elements.
// Rounding in `order` is harmless, since a proper subgroup has at most half the elements.
template <class Source>
Group generate(Chain& chain, double order, Source element) {
  Group group{{}, chain.order()};
  for (int draws = 0; approximate(group.order) < 0.75 * order && draws < 1000; ++draws) {
    const Perm g = element();
    if (!chain.insert(g)) continue;
    group.generators.push_back(g);
    group.order = chain.order();
  }
  const double ratio = approximate(group.order) / order;
  if (ratio < 1 - 1e-9 || ratio > 1 + 1e-9)
    throw std::logic_error("two computations of a group's order disagree");
  return group;
}

// The same group on few generators.
inline Group shorten(const Group& group, int n) {
  const Chain chain(n, group.generators);
  Random random;
  Chain grown(n);
  return generate(grown, approximate(group.order), [&] { return chain.uniform(random); });
}

}  // namespace codes
