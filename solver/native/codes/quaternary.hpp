// Words over F_2 and Z_4 as bit masks: bit j is column j.
#pragma once

#include "word.hpp"

namespace codes {

using Bits = uint32_t;

// Written out because baseline x86-64 has no instruction for it and the library call is slow.
inline int count(Bits x) {
  x -= x >> 1 & 0x55555555;
  x = (x & 0x33333333) + (x >> 2 & 0x33333333);
  return ((x + (x >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24;
}

inline Bits odd(Bits x) { return __builtin_parity(x); }

template <class Mask>
Mask lowest(Mask x) {
  return x & -x;
}

// Adds x to a reduced basis, in which no vector has another's lowest bit. Whether it grew.
template <class Mask>
bool insert(std::vector<Mask>& basis, Mask x) {
  for (Mask b : basis) x ^= x & lowest(b) ? b : 0;
  if (!x) return false;
  for (Mask& b : basis) b ^= b & lowest(x) ? x : 0;
  basis.push_back(x);
  return true;
}

// A basis of the dual of the binary code with this reduced basis.
inline std::vector<Bits> dual(const std::vector<Bits>& basis, int n) {
  Bits pivots = 0;
  for (Bits b : basis) pivots |= lowest(b);
  std::vector<Bits> checks;
  for (int j = 0; j < n; ++j) {
    if (pivots >> j & 1) continue;
    checks.push_back(Bits{1} << j);
    for (Bits b : basis) checks.back() |= b >> j & 1 ? lowest(b) : 0;
  }
  return checks;
}

// The word low + 2 * high over Z_4.
struct Quad {
  Bits low = 0, high = 0;

  Quad operator+(Quad y) const { return {low ^ y.low, high ^ y.high ^ (low & y.low)}; }
  Quad operator-() const { return {low, high ^ low}; }
};

inline Quad pack(const Word& x) {
  Quad packed;
  for (int j = 0; j < max_length; ++j) {
    packed.low |= Bits(x[j] & 1) << j;
    packed.high |= Bits(x[j] >> 1) << j;
  }
  return packed;
}

inline Word unpack(Quad x) {
  Word word;
  for (int j = 0; j < max_length; ++j) word[j] = (x.low >> j & 1) + 2 * (x.high >> j & 1);
  return word;
}

// A Z_4-code's standard form, which is unique: rows of order 4 whose residues are in reduced
// echelon form, with the identity matrix on their pivots, then rows of order 2.
struct StandardForm {
  std::vector<Quad> units;
  std::vector<Bits> twos;  // halved

  explicit StandardForm(const Rows& generator) {
    for (const Word& x : generator) units.push_back(pack(x));
    auto top = units.begin();
    for (Bits column = 1; column && top != units.end(); column <<= 1) {
      const auto found = std::find_if(top, units.end(), [=](Quad x) { return x.low & column; });
      if (found == units.end()) continue;
      std::iter_swap(top, found);
      const Quad pivot = top->high & column ? -*top : *top;
      for (Quad& x : units) {
        if (x.low & column) x = x + pivot;
        if (x.high & column) x.high ^= pivot.low;
      }
      *top++ = pivot;
    }
    for (auto rest = top; rest != units.end(); ++rest) insert(twos, rest->high);
    units.erase(top, units.end());
    std::sort(twos.begin(), twos.end(), [](Bits x, Bits y) { return lowest(x) < lowest(y); });
    for (Quad& x : units)
      for (Bits b : twos) x.high ^= x.high & lowest(b) ? b : 0;
  }

  // A reduced basis of the torsion code {x : 2x is a codeword}.
  std::vector<Bits> torsion() const {
    std::vector<Bits> basis = twos;
    for (Quad x : units) insert(basis, x.low);
    return basis;
  }

  Rows rows() const {
    Rows all;
    for (Quad x : units) all.push_back(unpack(x));
    for (Bits x : twos) all.push_back(unpack({0, x}));
    return all;
  }
};

}  // namespace codes
