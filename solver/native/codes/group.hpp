// The groups of codes: how they act on words, and few generators for one of known order.
#pragma once

#include <functional>
#include <numeric>
#include <stdexcept>

#include "base/split_mix.hpp"
#include "group/chain.hpp"
#include "word.hpp"

namespace codes {

constexpr int max_points = 2 * max_length;

using weighing::Chain;
using weighing::Perm;
using weighing::scramble;
using weighing::SplitMix;  // it affects which generators are chosen, never a group

// An exact group order, as a product: it can exceed 128 bits.
using Factors = std::vector<int>;

inline double approximate(const Factors& order) {
  return std::accumulate(order.begin(), order.end(), 1.0, std::multiplies<double>());
}

inline Word image(const Word& x, const Perm& g, int m, int n) {
  Word moved{};
  for (int j = 0; j < n; ++j) moved[g.to[j] / 2] = g.to[j] & 1 && x[j] ? m - x[j] : x[j];
  return moved;
}

inline Rows image(Rows rows, const Perm& g, int m, int n) {
  for (Word& x : rows) x = image(x, g, m, n);
  return rows;
}

// The stored lists hold generators that were drawn in just this way.
inline Perm uniform(const Chain& chain, SplitMix& random) {
  Perm g = Perm::identity();
  for (int j = 0; j < chain.degree(); ++j) {
    const std::vector<Perm>& ways = chain.ways_back(j);
    if (const size_t i = ways.empty() ? 0 : random() % (ways.size() + 1))
      g = g.then(ways[i - 1], chain.degree());
  }
  return g;
}

struct Group {
  std::vector<Perm> generators;
  Factors order;
};

// Extends `chain` to a group of known order by a few elements, which it returns, from a source
// of the group's uniformly random elements.
// Rounding in `order` is harmless, since a proper subgroup has at most half the elements.
template <class Source>
Group generate(Chain& chain, double order, Source element) {
  Group group{{}, chain.order_factors()};
  for (int draws = 0; approximate(group.order) < 0.75 * order && draws < 1000; ++draws) {
    const Perm g = element();
    if (!chain.insert(g)) continue;
    group.generators.push_back(g);
    group.order = chain.order_factors();
  }
  const double ratio = approximate(group.order) / order;
  if (ratio < 1 - 1e-9 || ratio > 1 + 1e-9)
    throw std::logic_error("two computations of a group's order disagree");
  return group;
}

// The same group on few generators.
inline Group shorten(const Group& group, int n) {
  const Chain chain(n, group.generators);
  SplitMix random;
  Chain grown(n);
  return generate(grown, approximate(group.order), [&] { return uniform(chain, random); });
}

}  // namespace codes
