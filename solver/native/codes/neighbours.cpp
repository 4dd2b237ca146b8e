#include "neighbours.hpp"

#include <tuple>

#include "canonical.hpp"

namespace codes {
namespace {

// Vectors of F_p^k, k <= 16, with one entry in each nibble.
struct Packed {
  uint64_t p;

  uint64_t add(uint64_t x, uint64_t y) const {
    constexpr uint64_t ones = 0x1111111111111111;
    const uint64_t sum = x + y;
    return sum - ((sum + (8 - p) * ones) >> 3 & ones) * p;
  }

  // The entries read as digits in base p.
  uint32_t number(uint64_t x) const {
    const uint64_t p2 = p * p, p4 = p2 * p2;
    x = (x & 0x0f0f0f0f0f0f0f0f) + (x >> 4 & 0x0f0f0f0f0f0f0f0f) * p;
    x = (x & 0x00ff00ff00ff00ff) + (x >> 8 & 0x00ff00ff00ff00ff) * p2;
    x = (x & 0x0000ffff0000ffff) + (x >> 16 & 0x0000ffff0000ffff) * p4;
    return (x & 0xffffffff) + (x >> 32) * p4 * p4;
  }

  // All combinations of these vectors, in the order of their coefficients' numbers.
  std::vector<uint64_t> span(const uint64_t* begin, const uint64_t* end) const {
    std::vector<uint64_t> all{0};
    for (; begin != end; ++begin)
      for (size_t i = 0, added = all.size() * (p - 1); i < added; ++i)
        all.push_back(add(all[i], *begin));
    return all;
  }
};

// A linear map, as tables for the low and the high digits of its argument's number.
struct LinearMap {
  LinearMap(const std::vector<uint64_t>& columns, Packed field)
      : field(field),
        low(field.span(columns.data(), columns.data() + columns.size() / 2)),
        high(field.span(columns.data() + columns.size() / 2, columns.data() + columns.size())) {}

  uint64_t operator()(uint32_t number) const {
    const uint32_t base = low.size();
    return field.add(low[number % base], high[number / base]);
  }

  Packed field;
  std::vector<uint64_t> low, high;
};

struct Orbit {
  uint32_t size, tie_break, functional;

  bool operator<(const Orbit& other) const {
    return std::tie(size, tie_break, functional) <
           std::tie(other.size, other.tie_break, other.functional);
  }
};

// The orbits on hyperplanes. A hyperplane is the kernel of a functional, given by the number
// whose digits are its values on the basis.
std::vector<Orbit> hyperplane_orbits(const Rows& basis, const Group& group, int p, int n) {
  const int k = basis.size();
  double points = 1;
  for (int i = 0; i < k; ++i) points *= p;
  if (k > 16 || points > 1e9) throw std::length_error("the code has too many hyperplanes");

  const Packed field{uint64_t(p)};
  std::vector<LinearMap> maps;
  uint64_t salt = 0;  // so that different codes try different hyperplanes first
  for (const Word& row : basis)
    for (int a : row) salt = scramble(salt + a);
  for (const Perm& g : group.generators) {
    const Rows moved = image(basis, g, p, n);
    std::vector<uint64_t> columns(k);
    for (int j = 0; j < k; ++j)
      for (int i = 0; i < k; ++i) columns[j] |= uint64_t{moved[i][leading(basis[j])]} << 4 * i;
    maps.emplace_back(columns, field);
  }
  std::vector<uint64_t> units(k);
  for (int j = 0; j < k; ++j) units[j] = uint64_t{1} << 4 * j;
  const LinearMap digits(units, field);

  std::vector<bool> seen(static_cast<size_t>(points));
  std::vector<uint32_t> queue;
  const auto meet = [&](uint64_t f) {
    if (seen[field.number(f)]) return;
    queue.push_back(field.number(f));
    for (uint64_t multiple = f; multiple; multiple = field.add(multiple, f))
      seen[field.number(multiple)] = true;
  };
  std::vector<Orbit> orbits;
  for (uint32_t top = 1; top < seen.size(); top *= p)
    for (uint32_t f = top; f < 2 * top; ++f) {  // the leading digit is 1
      if (seen[f]) continue;
      queue.clear();
      meet(digits(f));
      for (size_t i = 0; i < queue.size(); ++i)
        for (const LinearMap& map : maps) meet(map(queue[i]));
      orbits.push_back({uint32_t(queue.size()), uint32_t(scramble(salt + f)), f});
    }
  return orbits;
}

// One word from each coset of the code in its dual.
Rows dual_cosets(const Rows& basis, int p, int n) {
  Span span(p);
  for (const Word& x : basis) span.insert(x);
  Rows all{Word{}};
  for (const Word& x : dual(basis, p, n))
    if (span.insert(x))
      for (size_t i = 0, added = all.size() * (p - 1); i < added; ++i)
        all.push_back(add(all[i], x, p));
  return all;
}

}  // namespace

Neighbours neighbours(const Rows& generator, int p, int n, size_t start, size_t stop) {
  const Rows basis = echelon(generator, p), cosets = dual_cosets(basis, p, n);
  std::vector<Orbit> orbits =
      hyperplane_orbits(basis, shorten(canonical(basis, p, n).group, n), p, n);
  stop = std::min(stop, orbits.size());
  std::partial_sort(orbits.begin(), orbits.begin() + stop, orbits.end());

  Neighbours found{{}, orbits.size()};
  for (size_t o = start; o < stop; ++o) {
    // The functional is the product with `normal`; it takes the value 1 on the codeword `unit`.
    Word normal{}, unit{};
    uint32_t f = orbits[o].functional;
    for (const Word& row : basis) {
      if (f % p) unit = times(reciprocal(f % p, p), row, p);
      normal[leading(row)] = f % p;
      f /= p;
    }
    Rows rows;
    for (const Word& row : basis)
      rows.push_back(add(row, times(p - dot(row, normal, p), unit, p), p));
    // Over F_2 the length is even, and a hyperplane with the word of all ones has two neighbours.
    if (p == 2 && weight(normal) % 2) continue;
    for (const Word& coset : p == 2 ? Rows{Word{}, unit} : cosets) {
      const Word x = add(normal, coset, p);
      rows.push_back(add(x, times(dot(x, x, p) * (p / 2) % p, unit, p), p));  // isotropic
      Canonical neighbour = canonical(rows, p, n);
      found.classes.emplace(std::move(neighbour.form), std::move(neighbour.group.order));
      rows.pop_back();
    }
  }
  return found;
}

}  // namespace codes
