// Individualisation and refinement (McKay, "Practical graph isomorphism") on the 2n signed columns.
//
// A general graph program would need a vertex for every word, and a classification needs up to
// millions of forms. Here light words only steer the refinement, through hashes, and leaves are
// compared by the code's own echelon form. A hash collision can cost time, but never the answer.
#include "canonical.hpp"

#include <tuple>

namespace codes {
namespace {

// Up to scalars, the words that are not in the span of lighter words: an invariant spanning set.
// A self-orthogonal code has two disjoint information sets, and a word of weight at most 2t + 1
// has weight at most t on one of them.
Rows light_words(Rows basis, int p) {
  std::vector<Multiples> systematic[2];
  Word on_first{};
  uint32_t used = 0;
  for (auto& rows : systematic) {
    const std::vector<int> pivots = eliminate(basis, p, used);
    if (pivots.size() < basis.size()) throw std::invalid_argument("not self-orthogonal");
    for (const Word& x : basis) rows.push_back(multiples(x, p));
    if (!used)
      for (int j : pivots) used |= 1u << j, on_first[j] = 0xff;
  }
  Rows chosen;
  Span span(p);
  for (int t = 1; span.dimension() < basis.size(); ++t) {
    Rows found[2];  // of weights 2t and 2t + 1; no word has weight 1
    for (int side = 0; side < 2; ++side)
      combine(systematic[side], p, t, [&](const Word& x) {
        const int w = weight(x);
        if (w / 2 != t) return;
        Word part;
        for (int j = 0; j < max_length; ++j) part[j] = x[j] & on_first[j];
        if (side == 0 || weight(part) > t) found[w % 2].push_back(x);
      });
    for (const Rows& words : found) {
      if (span.dimension() == basis.size()) break;
      const size_t start = chosen.size();
      for (const Word& x : words)
        if (!span.contains(x)) chosen.push_back(x);
      for (size_t i = start; i < chosen.size() && span.dimension() < basis.size(); ++i)
        span.insert(chosen[i]);
    }
  }
  return chosen;
}

// An ordered partition of the points: a point's colour is the number of points in earlier cells.
using Colours = std::array<uint8_t, max_points>;

class Refiner {
 public:
  Refiner(const Rows& words, int p, int n) : p_(p), n_(n) {
    for (const Word& x : words) {
      for (int j = 0; j < n; ++j)
        if (x[j]) entries_.push_back(8 * j + x[j]);
      ends_.push_back(entries_.size());
    }
    for (int a = 1; a < p; ++a)
      for (int s = 1; s < p; ++s) product_[a][s] = a * s % p;
  }

  // Splits cells until none splits. Returns an invariant of what happened.
  uint64_t refine(Colours& colours) const {
    uint64_t trace = 0;
    for (uint64_t cells = starts(colours), before = 0; cells != before;) {
      std::array<uint64_t, max_points> keys = signatures(colours);
      trace = scramble(trace);
      for (int x = 0; x < 2 * n_; ++x) {
        int smaller = 0;
        for (int y = 0; y < 2 * n_; ++y) smaller += keys[y] < keys[x];
        colours[x] = smaller;
        trace += scramble(keys[x]);
      }
      before = cells;
      cells = starts(colours);
      if (cells == ~uint64_t{0} >> (64 - 2 * n_)) break;
    }
    return trace;
  }

 private:
  // Lane s stands for s times a word, so one pass serves all its multiples.
  using Lanes = uint16_t __attribute__((vector_size(16)));

  uint64_t starts(const Colours& colours) const {
    uint64_t mask = 0;
    for (int x = 0; x < 2 * n_; ++x) mask |= uint64_t{1} << colours[x];
    return mask;
  }

  // For each point: its colour, its negative's, and a hash of the words through it.
  // The entry a in column j lies on the point 2j if a <= p/2, and as -a on 2j + 1 otherwise.
  std::array<uint64_t, max_points> signatures(const Colours& colours) const {
    Lanes given[8 * max_length], received[8 * max_length];
    for (int j = 0; j < n_; ++j) {
      uint16_t hash[8];
      for (int a = 1; a < p_; ++a)
        hash[a] = scramble(8 * colours[2 * j + (2 * a > p_)] + std::min(a, p_ - a));
      for (int a = 1; a < p_; ++a) {
        given[8 * j + a] = received[8 * j + a] = Lanes{};
        for (int s = 1; s < p_; ++s) given[8 * j + a][s] = hash[product_[a][s]];
      }
    }
    size_t begin = 0;
    for (const size_t end : ends_) {
      Lanes hash{};
      for (size_t i = begin; i < end; ++i) hash += given[entries_[i]];
      hash = (hash ^ hash >> 8) * 0x88b5;
      hash = (hash ^ hash >> 7) * 0xdb2d;
      hash ^= hash >> 9;
      for (size_t i = begin; i < end; ++i) received[entries_[i]] += hash;
      begin = end;
    }
    std::array<uint64_t, max_points> keys;
    for (int j = 0; j < n_; ++j) {
      uint16_t total[8] = {};
      for (int a = 1; a < p_; ++a)
        for (int s = 1; s < p_; ++s) total[product_[a][s]] += received[8 * j + a][s];
      for (int x : {2 * j, 2 * j + 1}) {
        keys[x] = colours[x] << 8 | colours[x ^ 1];
        for (int a = 1; a <= 3; ++a)
          keys[x] = keys[x] << 16 | (2 * a <= p_ ? total[x & 1 ? p_ - a : a] : 0);
      }
    }
    return keys;
  }

  int p_, n_;
  uint8_t product_[8][8];
  std::vector<uint8_t> entries_;  // 8 * column + value, word after word
  std::vector<size_t> ends_;
};

class Search {
 public:
  Search(const Rows& basis, int p, int n)
      : basis_(basis), p_(p), n_(n), refiner_(light_words(basis, p), p, n) {}

  Canonical run() {
    Colours colours{};
    for (int x = 0; p_ == 2 && x < 2 * n_; ++x) colours[x] = x % 2 * n_;
    if (p_ != 2) group_.generators.push_back(Perm::negation(n_));
    visit(colours);
    return {best_.form, best_.labelling, group_};
  }

 private:
  struct Leaf {
    std::vector<int> path;
    std::vector<uint64_t> traces;
    Colours pairing{};  // by colour, the colour of the negative point
    Perm labelling;
    Rows form;

    auto key() const { return std::tie(traces, pairing, form); }
  };

  // Explores the node at `path_`. Returns the depth at which the search goes on.
  size_t visit(Colours colours) {
    const size_t depth = path_.size();
    traces_.resize(depth);
    traces_.push_back(refiner_.refine(colours));
    const bool on_first_path = first_.traces.empty();
    if (!on_first_path && !leads_like(first_) && !leads_like(best_) && traces_ < best_.traces)
      return depth;

    std::array<uint8_t, max_points> sizes{};
    for (int x = 0; x < 2 * n_; ++x) ++sizes[colours[x]];
    const int cell = std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
    if (sizes[cell] == 1) return leaf(colours);

    uint64_t covered = 0;
    for (int x = 0; x < 2 * n_; ++x) {
      if (colours[x] != cell || covered >> x & 1) continue;
      Colours child = colours;
      for (int y = 0; y < 2 * n_; ++y) child[y] += colours[y] == cell && y != x;
      path_.push_back(x);
      const size_t resume = visit(child);
      path_.pop_back();
      if (resume < depth) return resume;
      covered = closure(covered | uint64_t{1} << x);
    }
    if (on_first_path)
      group_.order.push_back(__builtin_popcountll(closure(uint64_t{1} << first_.path[depth])));
    return depth;
  }

  bool leads_like(const Leaf& other) const {
    return traces_.size() <= other.traces.size() &&
           std::equal(traces_.begin(), traces_.end(), other.traces.begin());
  }

  size_t leaf(const Colours& colours) {
    Leaf here{path_, traces_, {}, Perm::identity(), {}};
    Colours point;
    for (int x = 0; x < 2 * n_; ++x) {
      point[colours[x]] = x;
      here.pairing[colours[x]] = colours[x ^ 1];
    }
    for (int colour = 0, next = 0; colour < 2 * n_; ++colour)
      if (colour < here.pairing[colour])
        here.labelling.to[point[colour] / 2] = 2 * next++ + point[colour] % 2;
    here.form = echelon(image(basis_, here.labelling, p_, n_), p_);

    if (first_.traces.empty()) {
      first_ = best_ = here;
      return path_.size();
    }
    for (const Leaf* known : {&first_, &best_})
      if (here.key() == known->key()) {
        // The branch that left the known leaf's path is an image of one already explored.
        group_.generators.push_back(known->labelling.then(here.labelling.inverse(n_), n_));
        return std::mismatch(path_.begin(), path_.end(), known->path.begin()).first - path_.begin();
      }
    if (here.key() > best_.key()) best_ = here;
    return path_.size();
  }

  // The orbits of these points under the known automorphisms that fix `path_`.
  uint64_t closure(uint64_t points) const {
    std::vector<const Perm*> fixing;
    for (const Perm& g : group_.generators)
      if (std::all_of(path_.begin(), path_.end(), [&](int x) { return g.point(x) == x; }))
        fixing.push_back(&g);
    for (uint64_t done = 0; done != points;) {
      const int x = __builtin_ctzll(points & ~done);
      done |= uint64_t{1} << x;
      for (const Perm* g : fixing) points |= uint64_t{1} << g->point(x);
    }
    return points;
  }

  const Rows& basis_;
  int p_, n_;
  Refiner refiner_;
  std::vector<int> path_;
  std::vector<uint64_t> traces_;
  Leaf first_, best_;
  Group group_;
};

}  // namespace

Canonical canonical(const Rows& generator, int p, int n) {
  const Rows basis = echelon(generator, p);
  return Search(basis, p, n).run();
}

}  // namespace codes
