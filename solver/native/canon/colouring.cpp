#include "colouring.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

#include "base/isa.hpp"

namespace weighing {
namespace {

using Hashes = Hash[kMaxOrder][kMaxOrder];

#define ISA_BODY "canon/colouring_body.hpp"
#include "base/each_isa.hpp"

// Adds the sums of products of four lines, which see the signs.
void weigh_by_fours(const Row* lines, int count, bool quick, Hashes& of) {
  quick ? ON_CURRENT_ISA(add_quick_fours(lines, count, of))
        : ON_CURRENT_ISA(add_fours(lines, count, of));
  for (int a = 0; a < count; ++a)
    for (int b = 0; b < a; ++b) stir(of[a][b]), of[b][a] = of[a][b];
}

}  // namespace

void transpose(const Row* rows, int count, int n, Row* columns) {
  ON_CURRENT_ISA(transpose(rows, count, n, columns));
}

bool is_stable(Colours& colours, int n, bool signs, int& known, int& cells) {
  int with_sign = 0;
  for (int j = 0; j < n; ++j) with_sign += !signs || colours.columns.has_sign(j);
  cells = ON_CURRENT_ISA(count_cells(colours, n));
  colours.discrete = cells + with_sign == 2 * n;
  return std::exchange(known, cells + with_sign) >= cells + with_sign || colours.discrete;
}

void individualise(LineColours& columns, int point, bool signs) {
  Hash& even = columns.even[point >> 1];
  stir(++even);
  if (signs) columns.odd[point >> 1] = point & 1 ? -(even | 1) : even | 1;
}

Refiner::Refiner(const Row* rows, int count, int n, bool signs)
    : rows_(rows), count_(count), n_(n), signs_(signs) {
  transpose(rows, count, n, columns_);
  ON_CURRENT_ISA(unpack(rows, count, n, by_row_.of));
  ON_CURRENT_ISA(unpack(columns_, n, count, by_column_.of));
}

// Gives the number of distinct even colours of the columns.
int Refiner::refine(Colours& colours) const {
  for (int known = 0;;) {
    ON_CURRENT_ISA(blend(weights_.of, colours.columns, n_));
    ON_CURRENT_ISA(spread(by_column_.of, colours.columns, n_, colours.rows, count_));
    ON_CURRENT_ISA(spread(by_row_.of, colours.rows, count_, colours.columns, n_));
    if (int cells = 0; is_stable(colours, n_, signs_, known, cells)) return cells;
  }
}

void Refiner::start(Colours& colours, bool quick) {
  ON_CURRENT_ISA(weigh_by_pairs(rows_, count_, weights_.of));
  for (int round = 0; round < 2; ++round) ON_CURRENT_ISA(blend(weights_.of, colours.rows, count_));
  ON_CURRENT_ISA(weigh_by_pairs(columns_, n_, weights_.of));
  // Quadruples cost as much as dozens of branches: they pay only where pairs tell little.
  if (refine(colours) > 2 || !signs_) return;
  // With rows of two words the quick invariant has half the lanes, and gains little.
  weigh_by_fours(columns_, n_, quick && ROW_WORDS == 1, weights_.of);
  refine(colours);
}

void Refiner::single_out(Colours& colours, int point) const {
  individualise(colours.columns, point, signs_);
  refine(colours);
}

}  // namespace weighing
