#include "weights.hpp"

#include "quaternary.hpp"

namespace codes {
namespace {

// Visits start + each sum of a subset of `steps`, in Gray code order.
template <class Vector, class Add, class Visit>
void subset_sums(Vector start, const std::vector<Vector>& steps, Add plus, Visit visit) {
  visit(start);
  for (uint64_t i = 1; i >> steps.size() == 0; ++i)
    visit(start = plus(start, steps[__builtin_ctzll(i)]));
}

const auto toggle = [](Bits x, Bits y) { return x ^ y; };

// Visits one word of the code above each word of its residue.
template <class Visit>
void each_residue(const StandardForm& code, Visit visit) {
  subset_sums(Quad{}, code.units, [](Quad x, Quad y) { return x + y; }, visit);
}

// The torsion code, split at the support of a residue word.
struct Split {
  std::vector<Bits> inside;   // a basis of the words within the support
  std::vector<Bits> outside;  // the rest of a basis, in echelon form off the support
  Bits support = 0;

  void at(Bits residue, const std::vector<Bits>& torsion) {
    support = residue;
    inside.clear();
    outside.clear();
    for (Bits x : torsion) {
      x = reduce(x);
      (x & ~support ? outside : inside).push_back(x);
    }
  }

  Bits reduce(Bits x) const {
    for (Bits b : outside) x ^= x & lowest(b & ~support) ? b : 0;
    return x;
  }
};

// Moves bit j to bit 2j.
uint64_t spread(uint64_t x) {
  x = (x | x << 16) & 0x0000ffff0000ffff;
  x = (x | x << 8) & 0x00ff00ff00ff00ff;
  x = (x | x << 4) & 0x0f0f0f0f0f0f0f0f;
  x = (x | x << 2) & 0x3333333333333333;
  return (x | x << 1) & 0x5555555555555555;
}

// Moves entry j, which is below 4, to bits 2j and 2j + 1.
uint64_t two_bits_each(const Word& x) {
  uint64_t packed = 0;
  for (int j = 0; j < max_length; j += 4) {
    const uint32_t four = x[j] | x[j + 1] << 8 | x[j + 2] << 16 | x[j + 3] << 24;
    packed |= uint64_t{four * 0x01041040u >> 24} << 2 * j;
  }
  return packed;
}

// The signs that a residue word can take are the solutions of a linear system.
void quaternary_rows(const StandardForm& code, int k, std::vector<uint64_t>& rows) {
  const std::vector<Bits> torsion = code.torsion();
  Split split;
  each_residue(code, [&](Quad x) {
    if (count(x.low) != k) return;
    split.at(x.low, torsion);
    const Bits signs = split.reduce(x.high);
    if (signs & ~x.low) return;
    subset_sums(signs, split.inside, toggle, [&](Bits minus) {
      if (!(minus & lowest(x.low))) rows.push_back(spread(x.low) + spread(minus));
    });
  });
}

std::vector<Multiples> echelon_multiples(const Rows& generator, int p) {
  std::vector<Multiples> basis;
  for (const Word& x : echelon(generator, p)) basis.push_back(multiples(x, p));
  return basis;
}

// The coefficients of an echelon basis are entries of the word, so they too are 0 or ±1.
void field_rows(const std::vector<Multiples>& basis, int p, int k, std::vector<uint64_t>& rows,
                size_t from = 0, int used = 0, const Word& sum = {}) {
  for (size_t i = from; i < basis.size(); ++i)
    for (int a = 1; a < (used ? p : 2); a += p - 2) {
      const Word x = add(sum, basis[i][a], p);
      if (weight(x) == k) {
        Word signs;
        for (int j = 0; j < max_length; ++j) signs[j] = (x[j] == 1) + 2 * (x[j] == uint8_t(p - 1));
        if (weight(signs) == k) rows.push_back(two_bits_each(signs));
      }
      if (used + 1 < k && i + 1 < basis.size()) field_rows(basis, p, k, rows, i + 1, used + 1, x);
    }
}

}  // namespace

std::vector<uint64_t> candidate_rows(const Rows& generator, int m, int k) {
  std::vector<uint64_t> rows;
  if (k < 1) return rows;
  if (m == 4)
    quaternary_rows(StandardForm(generator), k, rows);
  else
    field_rows(echelon_multiples(generator, m), m, k, rows);
  std::sort(rows.begin(), rows.end());
  return rows;
}

std::vector<uint64_t> weight_distribution(const Rows& generator, int m, int n) {
  std::vector<uint64_t> counts(n + 1);
  if (m != 4) {
    counts[0] = 1;
    const auto add_multiples = [&](const Word& x) { counts[weight(x)] += m - 1; };
    combine(echelon_multiples(generator, m), m, n, add_multiples);
    return counts;
  }
  const StandardForm code(generator);
  const std::vector<Bits> torsion = code.torsion();
  Split split;
  each_residue(code, [&](Quad x) {
    split.at(x.low, torsion);
    const uint64_t alike = uint64_t{1} << split.inside.size();
    subset_sums(x.high, split.outside, toggle,
                [&](Bits high) { counts[count(x.low | high)] += alike; });
  });
  return counts;
}

}  // namespace codes
