// What the columns demand of the rows still to come.
//
// The columns of W are orthogonal too. So for columns i and j, the chosen rows bound from below
// how many more rows agree there, differ there, and are zero in both. For i = j the bounds are
// exact. Each such set of rows is a must-meet set. One with fewer candidates than it needs refutes
// a cube, and the one with the least to spare is the set to branch on.
#pragma once

#include "base/slices.hpp"
#include "cube.hpp"

namespace weighing {

// The chosen rows, by columns.
struct alignas(64) Columns {
  std::uint32_t live[ROW_WORDS][kMaxOrder] = {}, minus[ROW_WORDS][kMaxOrder] = {};
  int left[kMaxOrder];  // non-zero entries to come
  int rows = 0;

  Columns() = default;
  explicit Columns(const Cube& cube);
  void add(Row row);
};

// A column meets each other one evenly. So among the rows that are zero in it, each other column
// has k non-zero entries, modulo 2. This is the sum of the supports of such rows that are to come.
inline Row due_among_zeros(const Row* rows, int count, int n, int k, Row column) {
  Row due = k % 2 ? all_plus(n) ^ column : 0;
  for (int i = 0; i < count; ++i) due ^= support(rows[i]) & column ? 0 : support(rows[i]);
  return due;
}

// Every solution has at least `need` more rows of the shape.
struct Demand {
  Shape shape;
  int need, size;  // size: how many candidates have it
  int slack() const { return size - need; }
};

struct Census {
  enum Kind : char { kAgree, kDiffer, kZero };

  // `shared_places` is that of the rules, or null. Some row must be missing.
  void take(const Slices& candidates, const Columns& chosen, const Square* shared_places);
  Demand demand(int kind, int i, int j) const;

  Square both, differ;  // of the candidates
  Square need[3];
  int count;
  Demand tightest;
};

// The candidates of which every solution has at least `need`.
struct MustMeet {
  bool feasible;
  int need;
  RowSet members;
};

// The one with the least to spare, among those of the census, the quotas and the rules.
MustMeet must_meet(const Cube& cube, const Slices& candidates);
MustMeet must_meet(const Cube& cube);

// The place with the least to spare, if that is less than `slack`, which it then lowers; else -1.
int tightest_place(const Tag* tags, int count, const std::uint8_t* quotas, int places, int& slack);
void add_place(const Tag* tags, int count, int place, Word* set);

}  // namespace weighing
