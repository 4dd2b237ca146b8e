// The group and the canonical form of any list of things on signed columns: a user's rows, the
// lines of a template, the rows of a symmetric matrix with their places, the elements of a group.
#pragma once

#include <tuple>

#include "labelling.hpp"

namespace weighing {

// `signs` and `tie` are rows, and count up to one sign for both. `marks` has a number from 0 to 3
// for each column, which a negation leaves alone.
struct Item {
  Row signs, tie, marks;
  int kind;

  Item moved(const RowMap& g, const RowMap& unsigned_g) const;
  auto key() const { return std::tie(kind, tie, signs, marks); }
  bool operator==(const Item& other) const { return key() == other.key(); }
  bool operator<(const Item& other) const { return key() < other.key(); }
};

// A multiset of sets of items. A symmetry maps each set to a set.
struct Items {
  std::vector<Item> items;
  std::vector<int> ends;  // of the sets

  void add(const Item& item) { items.push_back(item), end_set(); }
  void end_set() { ends.push_back(int(items.size())); }

  // The image, in an order that does not depend on this one's.
  Items moved(const Perm& g, int n) const;
  bool operator==(const Items& other) const { return items == other.items && ends == other.ends; }
  bool operator<(const Items& other) const {
    return std::tie(items, ends) < std::tie(other.items, other.ends);
  }
};

struct ItemLabelling {
  Items form;  // equal for two lists exactly when a signed permutation relates them
  std::vector<Perm> generators;  // of all that preserve the list
  Perm labels;                   // takes the list to its form
};

ItemLabelling label_items(const Items& items, int n);

// For a square matrix under W ↦ PWPᵀ: its canonical member, and generators of its group.
Labelling label_congruent(const Row* matrix, int n);

}  // namespace weighing
