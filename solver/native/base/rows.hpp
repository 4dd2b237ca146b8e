// A (0,±1) row as bits: bit 2j means +1 in column j, and bit 2j+1 means -1. A bit position is
// called a point; point x ^ 1 is the negative of point x.
//
// The core is compiled twice: with a row in one word, to order 32, and in two, to order 64.
#pragma once

#include <cstdint>
#include <vector>

#ifndef ROW_WORDS
#define ROW_WORDS 1
#endif

namespace weighing {

constexpr int kMaxOrder = 32 * ROW_WORDS;

using Word = std::uint64_t;
#if ROW_WORDS == 1
using Row = Word;
using Lines = std::uint32_t;  // a set of rows, or of columns: a bit for each
#else
__extension__ using Row = unsigned __int128;
using Lines = Word;
#endif
using Rows = std::vector<Row>;

constexpr Row kPlus = ~Row{0} / 3;

// The second word of a wide row; 0 for anything shorter.
template <class Bits>
constexpr Word upper(Bits x) {
  if constexpr (sizeof(Bits) > sizeof(Word)) return Word(x >> 64);
  return 0;
}

// Compilers turn this into one instruction where the target has it, and inline it elsewhere.
template <class Bits>
inline int popcount(Bits bits) {
  if constexpr (sizeof(Bits) > sizeof(Word)) return popcount(Word(bits)) + popcount(upper(bits));
  Word x = Word(bits);
  x -= x >> 1 & 0x5555555555555555;
  x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
  return int(((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

// For code that is compiled for a target with the instruction. Elsewhere it is a call.
template <class Bits>
__attribute__((always_inline)) inline int quick_popcount(Bits x) {
  return __builtin_popcountll(Word(x)) + __builtin_popcountll(upper(x));
}

template <class Bits>
inline int parity(Bits x) {
  return __builtin_parityll(Word(x) ^ upper(x));
}

template <class Bits>
inline int lowest(Bits x) {
  if (sizeof(Bits) > sizeof(Word) && !Word(x)) return 64 + __builtin_ctzll(upper(x));
  return __builtin_ctzll(Word(x));
}

inline int highest(Row x) {
  return upper(x) ? 127 - __builtin_clzll(upper(x)) : 63 - __builtin_clzll(Word(x));
}

inline Row bit(int point) { return Row{1} << point; }

inline Row all_plus(int n) { return kPlus >> 2 * (kMaxOrder - n); }

inline Row negated(Row r) { return (r & kPlus) << 1 | (r >> 1 & kPlus); }

// The row of absolute values.
inline Row support(Row r) { return (r | r >> 1) & kPlus; }

// The columns in which a row is +1, in an order of their own.
inline Lines folded(Row r) { return Lines((r & kPlus) | (r & kPlus) >> (kMaxOrder - 1)); }

// Whichever of r and -r starts with +1.
inline Row normalised(Row r) { return r & -r & kPlus ? r : negated(r); }

inline int dot(Row a, Row b) { return popcount(a & b) - popcount(a & negated(b)); }

inline bool orthogonal(Row a, Row b) { return popcount(a & b) == popcount(a & negated(b)); }

// Calls visit(row) for each normalised row with this support.
template <class Visit>
inline void for_signings(Row ones, Visit visit) {
  const Row rest = ones & (ones - 1);
  Row minus = 0;
  do visit(ones + minus);
  while ((minus = (minus - rest) & rest));
}

template <class Bits>
inline Word mix(Bits bits) {
  Word x = Word(bits);
  if constexpr (sizeof(Bits) > sizeof(Word)) x += mix(mix(upper(bits)));
  x = (x ^ x >> 31) * 0x9e3779b97f4a7c15;
  return x ^ x >> 29;
}

// The rows that equal `value` or its negative in some columns.
struct Shape {
  Row columns, value;  // both bits of each of those columns are set in `columns`
  bool holds(Row row) const {
    return (row & columns) == value || (row & columns) == negated(value);
  }
};

}  // namespace weighing
