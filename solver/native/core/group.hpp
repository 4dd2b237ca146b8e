// Groups of signed column permutations, kept as Sims tables so that orders are exact.
#pragma once

#include <array>
#include <functional>

#include "rows.hpp"

namespace weighing {

// Entry j is the image of point 2j. Columns beyond the group's degree are fixed.
struct Perm {
  std::array<std::uint8_t, kMaxOrder> to;

  static Perm identity();
  static Perm negation(int n);
  int point(int x) const { return to[x >> 1] ^ (x & 1); }
  Row row(Row r) const {
    Row image = 0;
    for (; r; r &= r - 1) image |= bit(point(lowest(r)));
    return image;
  }
  Perm then(const Perm& next, int n) const {
    Perm product = *this;
    for (int j = 0; j < n; ++j) product.to[j] = next.point(to[j]);
    return product;
  }
  Perm inverse(int n) const {
    Perm result = *this;
    for (int j = 0; j < n; ++j) result.to[to[j] >> 1] = 2 * j + (to[j] & 1);
    return result;
  }
  bool operator==(const Perm& other) const { return to == other.to; }
};

// Seeded, and the same on every platform: dumps must be repeatable byte for byte.
struct Random {
  std::uint64_t state = 0;
  std::size_t below(std::size_t bound) {
    return (mix(mix(state += 0x2545f4914f6cdd1d)) >> 32) * bound >> 32;
  }
};

// Always holds -1, which fixes every row up to sign.
class Group {
 public:
  Group(int n, const std::vector<Perm>& generators);

  // The subgroup of the given index in `parent`, from a source of uniform elements of it. The
  // result is exact: elements are drawn until the table has the right order.
  Group(const Group& parent, std::size_t index, const std::function<Perm()>& draw);

  // With -1 these generate the group.
  const std::vector<Perm>& generators() const { return generators_; }
  bool trivial() const { return generators_.empty(); }

  std::vector<int> order_factors() const;
  double size() const;  // the order, rounded when it exceeds 2^53
  Perm random(Random& source) const;

  // One of each pair ±g, without ±1.
  std::vector<Perm> elements() const;

 private:
  // Level j: the orbit of point 2j under the stabiliser of columns 0..j-1.
  struct Level {
    std::array<std::int8_t, 2 * kMaxOrder> place;
    std::vector<Perm> forth, back;  // per orbit point; the base point itself is not stored
    std::vector<Perm> generators;
    Level() { place.fill(-1); }
  };

  explicit Group(int n);
  int sift(Perm& g, int from) const;
  bool reach(int level, const Perm& g);
  void add_generator(int level, const Perm& g);
  void close(int level, const Perm& g);

  int n_;
  std::vector<Level> levels_;
  std::vector<Perm> generators_;
};

}  // namespace weighing
