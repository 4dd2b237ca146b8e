#include "colouring.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

#include "base/isa.hpp"
#include "base/wide.hpp"

namespace weighing {
namespace {

constexpr int kLanes = 8;
typedef Hash Eight __attribute__((vector_size(4 * kLanes), may_alias));
typedef std::int32_t SignedEight __attribute__((vector_size(4 * kLanes)));
using Hashes = Hash[kMaxOrder][kMaxOrder];

inline Eight& eight(Hash* at) { return *reinterpret_cast<Eight*>(at); }
inline const Eight& eight(const Hash* at) { return *reinterpret_cast<const Eight*>(at); }

ALSO_WIDE void unpack(const Row* lines, int count, int length, Hashes& entries) {
  const Eight shifts = {0, 2, 4, 6, 8, 10, 12, 14};
  for (int i = 0; i < count; ++i)
    for (int at = 0; at < length; at += kLanes) {
      const Eight bits = (Eight{} + Hash(lines[i] >> 2 * at)) >> shifts;
      eight(entries[i] + at) = (bits & 1) - (bits >> 1 & 1);
    }
}

// Refines the `to` lines by the colours of the lines that cross them.
ALSO_WIDE void spread(const Hashes& entries, const LineColours& from, int from_count,
                      LineColours& to, int to_count) {
  for (int at = 0; at < to_count; at += kLanes) {
    Eight even = eight(to.even + at) * 5, odd = eight(to.odd + at) * 3;
    for (int j = 0; j < from_count; ++j) {
      const Eight entry = eight(entries[j] + at);
      even += Eight(entry != 0) & from.even[j];
      odd += entry * from.odd[j];
    }
    const Eight sign = Eight(SignedEight(odd) >> 31);
    even += (odd ^ sign) - sign;
    stir(even);
    eight(to.even + at) = even;
    eight(to.odd + at) = odd * (even | 1);
  }
}

// Refines lines by the weights to, and the colours of, the lines parallel to them.
ALSO_WIDE void blend(const Hashes& weights, LineColours& lines, int count) {
  const LineColours before = lines;
  for (int at = 0; at < count; at += kLanes) {
    Eight sum = eight(before.even + at);
    for (int j = 0; j < count; ++j) sum += eight(weights[j] + at) * (before.even[j] | 1);
    stir(sum);
    eight(lines.even + at) = sum;
  }
}

// Fills in `alike`, and gives the number of distinct even colours.
ALSO_WIDE int count_cells(Colours& colours, int n) {
  int cells = 0;
  for (int at = 0; at < n; at += kLanes) {
    const Eight own = eight(colours.columns.even + at);
    SignedEight alike = {}, earlier = {}, place = SignedEight{0, 1, 2, 3, 4, 5, 6, 7} + at;
    for (int j = 0; j < n; ++j) {
      const SignedEight same = own == colours.columns.even[j];
      alike -= same;
      earlier |= same & (place > j);
    }
    for (int lane = 0; lane < kLanes; ++lane) {
      colours.alike[at + lane] = alike[lane];
      cells += at + lane < n && !earlier[lane];
    }
  }
  return cells;
}

// How many places two lines share.
ALSO_WIDE void weigh_by_pairs(const Row* lines, int count, Hashes& weights) {
  alignas(32) Hash live[ROW_WORDS][kMaxOrder] = {};
  for (int i = 0; i < count; ++i)
    for (int w = 0; w < ROW_WORDS; ++w) live[w][i] = Hash(folded(support(lines[i])) >> 32 * w);
  for (int i = 0; i < count; ++i)
    for (int at = 0; at < count; at += kLanes) {
      Eight shared = {};
      for (const Hash* part : live) {
        Eight x = eight(part + at) & part[i];
        x -= x >> 1 & 0x55555555;
        x = (x & 0x33333333) + (x >> 2 & 0x33333333);
        shared += ((x + (x >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24;
      }
      stir(shared);
      eight(weights[i] + at) = shared * shared;
    }
}

#define ISA_BODY "canon/fours_body.hpp"
#include "base/each_isa.hpp"

// Adds the sums of products of four lines, which see the signs.
void weigh_by_fours(const Row* lines, int count, bool quick, Hashes& of) {
  quick ? ON_CURRENT_ISA(add_quick_fours(lines, count, of))
        : ON_CURRENT_ISA(add_fours(lines, count, of));
  for (int a = 0; a < count; ++a)
    for (int b = 0; b < a; ++b) stir(of[a][b]), of[b][a] = of[a][b];
}

// Swaps the off-diagonal blocks of each size in turn.
template <int Size>
__attribute__((always_inline)) inline void swap_blocks(Row* lines) {
  constexpr Row kLow = ~Row{0} / ((Row{1} << 2 * Size) + 1);
  for (int base = 0; base < kMaxOrder; base += 2 * Size)
    for (int i = base; i < base + Size; ++i) {
      const Row differ = (lines[i] >> 2 * Size ^ lines[i + Size]) & kLow;
      lines[i] ^= differ << 2 * Size, lines[i + Size] ^= differ;
    }
  if constexpr (Size > 1) swap_blocks<Size / 2>(lines);
}

ALSO_WIDE void transpose_whole(Row* lines) { swap_blocks<kMaxOrder / 2>(lines); }

}  // namespace

void transpose(const Row* rows, int count, int n, Row* columns) {
  alignas(32) Row lines[kMaxOrder] = {};
  std::copy_n(rows, count, lines);
  transpose_whole(lines);
  std::copy_n(lines, n, columns);
}

bool is_stable(Colours& colours, int n, bool signs, int& known, int& cells) {
  int with_sign = 0;
  for (int j = 0; j < n; ++j) with_sign += !signs || colours.columns.has_sign(j);
  cells = count_cells(colours, n);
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
  unpack(rows, count, n, by_row_.of);
  unpack(columns_, n, count, by_column_.of);
}

// Gives the number of distinct even colours of the columns.
int Refiner::refine(Colours& colours) const {
  for (int known = 0;;) {
    blend(weights_.of, colours.columns, n_);
    spread(by_column_.of, colours.columns, n_, colours.rows, count_);
    spread(by_row_.of, colours.rows, count_, colours.columns, n_);
    if (int cells = 0; is_stable(colours, n_, signs_, known, cells)) return cells;
  }
}

void Refiner::start(Colours& colours, bool quick) {
  weigh_by_pairs(rows_, count_, weights_.of);
  for (int round = 0; round < 2; ++round) blend(weights_.of, colours.rows, count_);
  weigh_by_pairs(columns_, n_, weights_.of);
  // Quadruples cost as much as dozens of branches: they pay only where pairs tell little.
  if (refine(colours) > 2 || !signs_) return;
  weigh_by_fours(columns_, n_, quick, weights_.of);
  refine(colours);
}

void Refiner::single_out(Colours& colours, int point) const {
  individualise(colours.columns, point, signs_);
  refine(colours);
}

}  // namespace weighing
