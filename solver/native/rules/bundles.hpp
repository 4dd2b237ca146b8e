// Bundles: sets of rows that every W(n,k) has, all of one size.
//
// A bundle is the rows that are non-zero in a column or, where zeros are the rarer symbol, those
// that are zero in it. In a Hadamard matrix it is the n/4 rows that agree on three columns, up to
// sign. Rows are *bundled* if they lie in one bundle, which they show by themselves.
#pragma once

#include "base/rows.hpp"

namespace weighing {

class Bundles {
 public:
  Bundles(int n, int k);

  int size() const { return size_; }
  bool of_zeros() const { return kind_ == kZero; }

  // The distinct bundles of a whole matrix, each as a bit for each of its rows.
  std::vector<Lines> of(const Row* matrix) const;

  // Which rows may join some bundled ones, at least one, in a bundle.
  struct Joining {
    bool admits(Row row) const;
    Joining with(Row row) const;

    bool zeros = false;
    Row columns = 0;
    int count = 0;
    Row blocks[kMaxOrder / 3];  // of three or more equal columns, with their signs
  };

  Joining joining(const Row* rows, int count) const;

 private:
  enum { kNonZero, kZero, kTriple } kind_;
  int n_, size_;
};

// The columns in blocks that are equal up to sign. A block's value is +1 in its first column and
// the sign relative to that in the others; it is 0 for the block of zero columns.
int column_blocks(const Row* rows, int count, int n, Shape* blocks);

}  // namespace weighing
