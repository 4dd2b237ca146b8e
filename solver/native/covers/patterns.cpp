#include "patterns.hpp"

#include <algorithm>

#include "base/sorting.hpp"
#include "canon/labelling.hpp"
#include "parities.hpp"

namespace weighing {
namespace {

class Partial {
 public:
  Partial(const Row* rows, int count, int n, int k) : rows_(rows), count_(count), n_(n), k_(k) {
    for (int i = 0; i < count; ++i)
      for (Row r = rows[i]; r; r &= r - 1) columns_[lowest(r) >> 1] |= Lines{1} << i;
    for (int j = 0; j < n; ++j) {
      ones_[j] = k - popcount(columns_[j]);
      if (ones_[j] == 0) barred_ |= bit(2 * j);
      if (ones_[j] == n - count) forced_ |= bit(2 * j);
      twin_before_[j] = -1;
      for (int i = 0; i < j; ++i)
        if (columns_[i] == columns_[j]) twin_before_[j] = i;
    }
  }

  // The next rows worth trying. They finish the fullest column first, which lets the most
  // partial patterns coincide. For k > n/2 "full" counts zeros, the rarer symbol.
  Rows next_rows() const {
    const bool zeros = 2 * k_ > n_;
    int column = -1;
    auto left = [&](int j) { return zeros ? n_ - count_ - ones_[j] : ones_[j]; };
    for (int j = 0; j < n_; ++j)
      if (left(j) > 0 && (column < 0 || left(j) < left(column))) column = j;
    if (column < 0) return fitting(forced_, barred_, true);
    const Row one = bit(2 * column);
    if (left(column) == 1) {
      // The row that finishes a column is fixed by the parities with the other columns.
      const Lines rare = zeros ? ~columns_[column] : columns_[column];
      Row row = 0;
      for (int j = 0; j < n_; ++j)
        if (parity(rare & columns_[j]) ^ (zeros & k_)) row |= bit(2 * j);
      row = zeros ? row & ~one : row | one;
      return fitting(forced_ | row, barred_ | (all() ^ row), false);
    }
    return fitting(zeros ? forced_ : forced_ | one, zeros ? barred_ | one : barred_, true);
  }

  // Whether the rows that still fit can meet what each column and pair of columns needs.
  bool promising(const Rows& fit) const {
    const int missing = n_ - count_;
    if (missing == 0) {
      for (int i = 0; i < n_; ++i)
        for (int j = 0; j < i; ++j)
          if (popcount(columns_[i] & columns_[j]) % 2) return false;
      return true;
    }
    // With column i: the columns seen as (1,1), as (1,0) and as (0,0) in some row.
    Row both[kMaxOrder] = {}, only[kMaxOrder] = {}, neither[kMaxOrder] = {};
    for (Row row : fit) {
      for (Row r = row; r; r &= r - 1) both[lowest(r) >> 1] |= row, only[lowest(r) >> 1] |= ~row;
      for (Row r = row ^ all(); r; r &= r - 1) neither[lowest(r) >> 1] |= ~row;
    }
    for (int i = 0; i < n_; ++i)
      for (int j = 0; j <= i; ++j) {
        // Bounds on the number of rows to come with ones in both.
        int low = std::max(0, ones_[i] + ones_[j] - missing), high = std::min(ones_[i], ones_[j]);
        if (!(both[i] >> 2 * j & 1)) high = 0;
        if (!(only[i] >> 2 * j & 1)) low = std::max(low, ones_[i]);
        if (!(only[j] >> 2 * i & 1)) low = std::max(low, ones_[j]);
        if (!(neither[i] >> 2 * j & 1)) high = std::min(high, ones_[i] + ones_[j] - missing);
        if (i != j) low += (low + parity(columns_[i] & columns_[j])) & 1;
        if (low > high) return false;
      }
    return true;
  }

  // An upper bound on log2 of the number of rows that fit.
  int freedom() const { return n_ - int(equations(forced_, barred_).size()); }
  Rows all_fitting() const { return fitting(forced_, barred_, false); }

  // Of the rows that fitted before the last one was added.
  Rows still_fitting(const Rows& before) const {
    Rows fit;
    for (Row row : before)
      if (!(row & barred_) && !(forced_ & ~row) && !parity(row & rows_[count_ - 1]))
        fit.push_back(row);
    return fit;
  }

 private:
  static constexpr Row kConstant = 2;  // an equation's right side; no 0/1 row uses this bit

  Row all() const { return all_plus(n_); }

  // In reduced echelon form on the highest bits. The equation 0 = 1 is kept as kConstant.
  Rows equations(Row forced, Row barred) const {
    Rows system;
    auto top = [](Row e) { return e & kPlus ? bit(highest(e & kPlus)) : e; };
    auto add = [&](Row e) {
      for (Row known : system)
        if (e & top(known)) e ^= known;
      if (!e) return;
      for (Row& known : system)
        if (known & top(e)) known ^= e;
      system.push_back(e);
    };
    for (Row r = forced; r; r &= r - 1) add((r & -r) | kConstant);
    for (Row r = barred; r; r &= r - 1) add(r & -r);
    for (int i = 0; i < count_; ++i) add(rows_[i]);
    add(all() | (k_ % 2 ? kConstant : 0));
    return system;
  }

  // The rows of weight k that meet every row evenly, hold `forced` and avoid `barred`. With
  // `up_to_twins`, some that differ from another only by swapping equal columns are left out.
  Rows fitting(Row forced, Row barred, bool up_to_twins) const {
    Row start = 0, free = all(), flips[kMaxOrder];
    for (int j = 0; j < n_; ++j) flips[j] = bit(2 * j);
    for (Row e : equations(forced, barred)) {
      if (e == kConstant) return {};
      const Row pivot = bit(highest(e & kPlus));
      free ^= pivot;
      if (e & kConstant) start |= pivot;
      for (Row r = (e & kPlus) ^ pivot; r; r &= r - 1) flips[lowest(r) >> 1] |= pivot;
    }
    Rows found;
    const Row ordered = up_to_twins ? ~(forced | barred) : 0;
    auto choose = [&](auto& self, Row row, Row left, int ones, int zeros) -> void {
      if (ones > k_ || zeros > n_ - k_) return;
      if (!left) {
        if (popcount(row) == k_) found.push_back(row);
        return;
      }
      const int j = lowest(left) >> 1, twin = twin_before_[j];
      self(self, row, left & (left - 1), ones, zeros + 1);
      if (twin >= 0 && (ordered & free & ~row) >> 2 * twin & 1) return;
      self(self, row ^ flips[j], left & (left - 1), ones + 1, zeros);
    };
    choose(choose, start, free, popcount(forced), popcount(barred));
    return found;
  }

  const Row* rows_;
  const int count_, n_, k_;
  Lines columns_[kMaxOrder] = {};
  int ones_[kMaxOrder];  // still to come
  int twin_before_[kMaxOrder];
  Row forced_ = 0, barred_ = 0;
};

// Two lines that share 2t places differ in sign in exactly t of them.
template <int Words>
bool parities_fit(const Row* rows, int count, int n, int k) {
  using System = SignEquations<Words>;
  int variable[kMaxOrder][kMaxOrder], next = 1;
  Row columns[kMaxOrder] = {};
  for (int i = 0; i < count; ++i)
    for (Row r = rows[i]; r; r &= r - 1)
      variable[i][lowest(r) >> 1] = next++, columns[lowest(r) >> 1] |= bit(2 * i);
  System system;
  auto balanced = [&](Row shared, int a, int b, bool by_rows) {
    typename System::Equation e = {};
    int size = 0;
    for (; shared; shared &= shared - 1, ++size) {
      const int at = lowest(shared) >> 1;
      System::flip(e, by_rows ? variable[a][at] : variable[at][a]);
      System::flip(e, by_rows ? variable[b][at] : variable[at][b]);
    }
    e[0] ^= size / 2 % 2;
    return system.add(e);
  };
  for (int a = 0; a < count; ++a)
    for (int b = 0; b < a; ++b)
      if (!balanced(rows[a] & rows[b], a, b, true)) return false;
  Row finished = 0;
  for (int a = 0; a < n; ++a) finished |= Row(popcount(columns[a]) == k) << a;
  for (int a = 0; a < n; ++a)
    for (int b = 0; b < a; ++b)
      if ((finished >> a | finished >> b) & 1 && !balanced(columns[a] & columns[b], a, b, false))
        return false;
  return true;
}

}  // namespace

bool may_complete(const Row* rows, int count, int n, int k) {
  const int variables = count * k + 1;
  const auto signable = variables <= 128   ? parities_fit<2>
                        : variables <= 256 ? parities_fit<4>
                                           : parities_fit<kMaxOrder * kMaxOrder / 64 + 1>;
  if (!signable(rows, count, n, k)) return false;
  // Looking ahead needs all rows that fit, so it starts once those are few.
  const Partial partial(rows, count, n, k);
  if (count == n) return partial.promising({});
  return partial.freedom() > 8 || partial.promising(partial.all_fitting());
}

void extend_pattern(const Row* rows, int count, int n, int k, Rows& out) {
  const Partial partial(rows, count, n, k);
  // With very few rows left to fit, looking ahead is cheaper than a canonical form.
  const Rows next = partial.next_rows();
  const bool look_ahead = next.size() > 1 && partial.freedom() <= 8;
  const Rows fit = look_ahead ? partial.all_fitting() : Rows{};
  Row longer[kMaxOrder];
  std::copy_n(rows, count, longer);
  for (Row row : next) {
    longer[count] = row;
    if (look_ahead) {
      const Partial child(longer, count + 1, n, k);
      if (!child.promising(child.still_fitting(fit))) continue;
    }
    const Rows form = label_pattern(longer, count + 1, n).form;
    out.insert(out.end(), form.begin(), form.end());
  }
}

Rows signings(const Rows& supports, Row first) {
  Rows rows;
  for (Row ones : supports)
    for_signings(ones, [&](Row row) {
      if (orthogonal(row, first)) rows.push_back(row);
    });
  sort_rows(rows, kMaxOrder);
  return rows;
}

}  // namespace weighing
