#include "bundles.hpp"

#include <algorithm>

namespace weighing {

// From order 20 on, any four rows of a Hadamard matrix agree on some three columns.
Bundles::Bundles(int n, int k)
    : kind_(k == n && n >= 20 && n % 4 == 0 ? kTriple
            : n - k >= 3 && 2 * k > n       ? kZero
                                            : kNonZero),
      n_(n),
      size_(kind_ == kTriple ? n / 4
            : kind_ == kZero ? n - k
                             : k) {}

int column_blocks(const Row* rows, int count, int n, Shape* blocks) {
  int found = 0;
  for (Row left = all_plus(n); left; ++found) {
    const int at = lowest(left);
    Row same = left, opposite = left;
    bool zero = true;
    for (int i = 0; i < count; ++i) {
      const Row plus = rows[i], minus = rows[i] >> 1;
      if (plus >> at & 1)
        same &= plus, opposite &= minus, zero = false;
      else if (minus >> at & 1)
        same &= minus, opposite &= plus, zero = false;
      else
        same &= ~(plus | minus), opposite &= ~(plus | minus);
    }
    blocks[found] = {3 * (same | opposite), zero ? 0 : same | opposite << 1};
    left &= ~(same | opposite);
  }
  return found;
}

std::vector<Lines> Bundles::of(const Row* matrix) const {
  const Lines all = ~Lines{0} >> (kMaxOrder - n_);
  Lines live[kMaxOrder] = {}, minus[kMaxOrder] = {};
  for (int r = 0; r < n_; ++r)
    for (int j = 0; j < n_; ++j) {
      live[j] |= Lines(support(matrix[r]) >> 2 * j & 1) << r;
      minus[j] |= Lines(matrix[r] >> (2 * j + 1) & 1) << r;
    }
  std::vector<Lines> found;
  for (int i = 0; i < n_; ++i) {
    if (kind_ != kTriple) found.push_back(kind_ == kZero ? all & ~live[i] : live[i]);
    for (int j = 0; kind_ == kTriple && j < i; ++j)
      for (int l = 0; l < j; ++l) {
        const Lines a = minus[i] ^ minus[j], b = minus[i] ^ minus[l];
        found.insert(found.end(), {a & b, a & ~b, ~a & b, all & ~a & ~b});
      }
  }
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

Bundles::Joining Bundles::joining(const Row* rows, int count) const {
  Joining made;
  made.zeros = kind_ == kZero;
  if (kind_ != kTriple) made.columns = all_plus(n_);
  if (kind_ == kTriple && count) made.blocks[made.count++] = rows[0];
  for (int i = 0; i < count; ++i) made = made.with(rows[i]);
  return made;
}

static bool three(Row points) {
  const Row rest = points & (points - 1);
  return rest & (rest - 1);
}

Bundles::Joining Bundles::Joining::with(Row row) const {
  Joining made;
  made.zeros = zeros, made.columns = columns & (zeros ? ~support(row) : support(row));
  for (int b = 0; b < count; ++b)
    for (const Row part : {blocks[b] & row, blocks[b] & negated(row)})
      if (three(part)) made.blocks[made.count++] = part;
  return made;
}

bool Bundles::Joining::admits(Row row) const {
  for (int b = 0; b < count; ++b)
    if (three(row & blocks[b]) || three(row & negated(blocks[b]))) return true;
  return columns & (zeros ? ~support(row) : support(row));
}

}  // namespace weighing
