#include "columns.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/isa.hpp"
#include "cube/places.hpp"

namespace weighing {
namespace {

constexpr int kZero = 0, kOne = 1, kMinusOne = 2;

Shape entry(int column, int value) { return {Row{3} << 2 * column, Row(value) << 2 * column}; }
Shape operator|(Shape a, Shape b) { return {a.columns | b.columns, a.value | b.value}; }

// Signs number s of three columns are (+, bit 0 of s, bit 1 of s).
Shape triple(int i, int j, int l, int s) {
  return entry(i, kOne) | entry(j, kOne << (s & 1)) | entry(l, kOne << (s >> 1));
}

// With more zeros in a line, three columns say no more than their pairs do.
bool is_dense(int n, int k) { return n - k <= 2; }

// The chosen rows' columns: how many places each two share, and their products.
struct Gram {
  Gram(const Row* rows, int count, int n, int k) {
    thread_local Slices chosen;
    chosen.assign(rows, count, n);
    chosen.count_pairs(shared, product);
    for (int i = 0; i < n; ++i) {
      left[i] = k - shared[i][i];
      for (int j = 0; j <= i; ++j) product[i][j] = shared[i][j] - 2 * product[i][j];
    }
  }

  Square shared, product;
  int left[kMaxOrder] = {};  // non-zero entries to come
};

using Shapes = std::vector<Shape>;

// What a row can have in two columns, up to sign.
constexpr int kEntries[5][2] = {
    {kOne, kOne}, {kOne, kMinusOne}, {kOne, kZero}, {kZero, kOne}, {kZero, kZero}};

#define ISA_BODY "rules/columns_body.hpp"
#include "base/each_isa.hpp"

class ColumnRule : public Rule {
 public:
  ColumnRule(const Cube& cube, bool triples)
      : k_(cube.k), most_shared_(Rules(cube).most_shared), triples_(triples) {
    if (!cube.places || !cube.places->has_supports()) return;
    Rows supports;
    for (const Template& line : cube.places->lines()) supports.push_back(line.nonzero);
    Square none;
    Slices(supports, cube.n).count_pairs(shared_places_.emplace(), none);
  }

  void bar(const Sight& sight, Word* set) const override {
    // Where the supports are known, this rules out about one row in a hundred, which does not repay
    // a pass below the root.
    if (shared_places_ && sight.known) return;
    const int n = sight.slices.order(), missing = n - sight.count;
    const Gram gram(sight.chosen, sight.count, n, k_);
    thread_local Shapes shapes;
    shapes.clear();
    for (int i = 0; i < n; ++i) {
      if (gram.left[i] <= 0) shapes.push_back(entry(i, kOne));
      if (gram.left[i] >= missing) shapes.push_back(entry(i, kZero));
    }
    ON_CURRENT_ISA(bar_pairs(gram, n, missing, most_shared_, shapes));
    // A chosen row adds at most 3 to a sum.
    if (triples_ && 3 * sight.count > missing - 4)
      ON_CURRENT_ISA(bar_triples(gram.product, n, missing, shapes));
    for (const Shape& shape : shapes) sight.slices.add(shape, set);
  }

  const Square* shared_places() const override {
    return shared_places_ ? &*shared_places_ : nullptr;
  }

  std::optional<Demand> tighter(const Sight& sight, const Census& census,
                                int slack) const override {
    if (!triples_) return std::nullopt;
    const int n = sight.slices.order(), missing = n - sight.count;
    const Gram gram(sight.chosen, sight.count, n, k_);
    Square all{};
    int zeros[kMaxOrder] = {};
    for (int i = 0; i < n; ++i) {
      zeros[i] = missing - gram.left[i];
      for (int j = 0; j <= i; ++j)
        all[i][j] = census.both[i][j] - 2 * census.differ[i][j] + gram.product[i][j];
    }
    return ON_CURRENT_ISA(
        tightest_triple(gram.product, all, zeros, n, missing, census.count - missing, 4 * slack));
  }

 private:
  int k_, most_shared_;
  bool triples_;
  std::optional<Square> shared_places_;
};

}  // namespace

void impose_columns(Cube& cube) {
  impose(cube, std::make_shared<ColumnRule>(cube, is_dense(cube.n, cube.k)));
}

void narrow_in_any_order(Cube& cube) {
  impose(cube, std::make_shared<ColumnRule>(cube, cube.k == cube.n));
}

}  // namespace weighing
