// A node of the clique search, and the choice of the set that it branches on.
#pragma once

#include <algorithm>
#include <cassert>

#include "cube/places.hpp"

namespace weighing {

// Its memory is used again by the nodes at the same depth.
struct Node {
  Columns chosen;
  int count = 0;
  // Most nodes are refuted before they need a list of their own. Until then, their rows are the
  // `child` of this one, and their `set` is a part of that.
  const Node* host = nullptr;
  Rows rows;
  Tags tags;
  std::uint8_t quotas[kMaxOrder] = {};
  Slices slices;
  RowSet alive, set, child;
  Rows members;  // of a large set, and a hash table of them by support
  std::vector<int> last, earlier;

  const Node& holder() const { return host ? *host : *this; }

  void reserve(int size, bool placed) {
    if (int(rows.size()) < size + 64) rows.resize(size + size / 4 + 64);
    if (placed && tags.size() < rows.size()) tags.resize(rows.size());
  }
};

// A guess at the steps that it takes to settle a set of `size` rows inside a word, if `need` of
// them are chosen and this share of their pairs are orthogonal.
class WordCosts {
 public:
  static constexpr int kMostNeed = 12;
  static constexpr std::uint32_t kNever = 1 << 24;
  static const WordCosts& of(double density);

  std::uint32_t operator()(unsigned need, unsigned size) const {
    return costs_[std::min<unsigned>(need, kMostNeed + 1)][std::min(size, 65U)];
  }

 private:
  explicit WordCosts(double density);

  std::uint32_t costs_[kMostNeed + 2][66] = {};
};

}  // namespace weighing
