// The sets of candidates that a cube's constraints speak of. Every encoding is written from these.
// Nothing here searches: the sets come from orthogonality and from counting.
#pragma once

#include <functional>

#include "cube/counts.hpp"

namespace weighing {

// The cube must outlive its statement.
class Statement {
 public:
  // It is given the positions of some candidates, and a number of them.
  using Visit = std::function<void(const std::vector<int>& members, int number)>;

  explicit Statement(const Cube& cube);

  // A solution has at most one member of each set. Any two candidates that clash lie in some set.
  void conflicts(const Visit& visit) const;

  // A solution has exactly so many members of each set: of all the candidates, and then of those
  // in each open place.
  void exact_counts(const Visit& visit) const;

  // A solution has at least so many members of each set, since its columns are orthogonal. The
  // sets are numbered by ascending slack, and these are the ones from `first` to before `last`.
  void column_counts(std::size_t first, std::size_t last, const Visit& visit);
  std::size_t all_column_counts() const { return ranked_.size(); }

 private:
  RowSet clashes() const;

  const Cube& cube_;
  const Slices slices_;
  Census census_;
  std::vector<Word> ranked_;  // the slack, and then the kind and the two columns, a byte each
  std::size_t sorted_ = 0;    // so many at the start of `ranked_` are in their places
};

}  // namespace weighing
