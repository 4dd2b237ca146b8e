#include "profile.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "base/wide.hpp"

namespace weighing::large {

using Hash = std::uint16_t;

// A byte for each of 64 rows. Sums wrap round, which negation respects.
constexpr int kLanes = 64;
struct alignas(kLanes) Digits : std::array<std::uint8_t, kLanes> {};

namespace {

// A digit stands for a row's entries in a few columns. This has the product of each two digits.
using Products = std::array<std::array<std::int8_t, 16>, 16>;

// For each lane l, the sum over the groups g of products[own[g][0]][others[g][l]].
void multiply_plainly(const Products& products, const std::uint8_t* own, const Digits* others,
                      int groups, std::int8_t* sums) {
  std::fill_n(sums, kLanes, 0);
  for (int g = 0; g < groups; ++g)
    for (int l = 0; l < kLanes; ++l) sums[l] += products[own[g * kLanes]][others[g][l]];
}

#ifdef __x86_64__
[[gnu::target("avx2")]] void multiply_widely(const Products& products, const std::uint8_t* own,
                                             const Digits* others, int groups, std::int8_t* sums) {
  __m256i low = _mm256_setzero_si256(), high = low;
#pragma GCC unroll 4
  for (int g = 0; g < groups; ++g) {
    const auto* line = reinterpret_cast<const __m128i*>(&products[own[g * kLanes]]);
    const auto* digits = reinterpret_cast<const __m256i*>(&others[g]);
    const __m256i table = _mm256_broadcastsi128_si256(_mm_loadu_si128(line));
    low = _mm256_add_epi8(low, _mm256_shuffle_epi8(table, _mm256_loadu_si256(digits)));
    high = _mm256_add_epi8(high, _mm256_shuffle_epi8(table, _mm256_loadu_si256(digits + 1)));
  }
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(sums), low);
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(sums) + 1, high);
}
const auto multiply =
    (__builtin_cpu_init(), __builtin_cpu_supports("avx2")) ? multiply_widely : multiply_plainly;
#else
const auto multiply = multiply_plainly;
#endif

// kLanes words of ones, and then as many of zeros.
struct Ramp {
  Hash ones[2 * kLanes] = {};
  constexpr Ramp() {
    for (int l = 0; l < kLanes; ++l) ones[l] = 0xFFFF;
  }
};
constexpr Ramp kRamp;

}  // namespace

// For fixed a and b, the sums Σ a·b·k·l are a product of matrices. A row's entries in four columns,
// or in two if there are zeros, make one digit, and products of digits are looked up.
class Profile::Sums {
 public:
  explicit Sums(const Profile& profile)
      : p_(profile),
        base_(p_.hadamard_ ? 2 : 3),
        group_(p_.hadamard_ ? 4 : 2),
        plain_((p_.n_ / group_ + 1) * p_.stride_ / kLanes),
        signed_(plain_.size()),
        pairs_(p_.n_ * p_.stride_),
        singles_(p_.stride_) {
    const auto entry = [&](int digit) { return digit % base_ * (4 - base_) - 1; };
    for (int x = 0; x < 16; ++x)
      for (int y = 0; y < 16; ++y)
        for (int i = 0, place = 1; i < group_; ++i, place *= base_)
          products_[x][y] += entry(x / place) * entry(y / place);
  }

  // Adds the hash of {a, b, k, l} to the pair (k, l), for l < k < end. Gives their sum.
  ALSO_WIDE Hash add(int a, int b, int end) {
    const int groups = choose_columns(a, b, end);
    const Digits* scaled = (p_.hadamard_ ? plain_ : signed_).data();
    std::fill(singles_.begin(), singles_.end(), 0);
    Hash all = 0;
    for (int first = 0; first + 1 < end; first += kLanes) {
      Hash lanes[kLanes] = {};
      for (int k = first + 1; k < end; ++k) {
        std::int8_t sums[kLanes];
        multiply(products_, &scaled[k / kLanes * groups][k % kLanes],
                 &plain_[first / kLanes * groups], groups, sums);
        Hash total = 0, *__restrict own = &pair(k, first);
        const Hash* below = &kRamp.ones[kLanes - std::min(k - first, kLanes)];
        for (int l = 0; l < kLanes; ++l) {
          const Hash mixed = std::abs(std::int8_t(sums[l] - padding_)) * 0x9E37;
          const Hash hash = Hash(mixed ^ mixed >> 7) * unsigned(mixed | 1) & below[l];
          own[l] += hash, lanes[l] += hash, total += hash;
        }
        singles_[k] += total, all += total;
      }
      for (int l = 0; l < kLanes; ++l) singles_[first + l] += lanes[l];
    }
    return all;
  }

  // Adds the sets of the last `add` to the pairs of this row with their k and l, all before it.
  ALSO_WIDE void credit(int row) {
    for (int first = 0; first < row; first += kLanes) {
      Hash* __restrict own = &pair(row, first);
      for (int l = 0; l < kLanes; ++l) own[l] += singles_[first + l];
    }
  }

  // The sum of the hashes of the sets that hold the rows a and b, and two others.
  Hash through(int a, int b) {
    const Hash& own = pair(std::max(a, b), std::min(a, b));
    const Hash before = own, all = add(a, b, p_.n_);
    return all - singles_[a] - singles_[b] + own - before;
  }

  // For l < k.
  Hash& pair(int k, int l) { return pairs_[(l / kLanes * p_.n_ + k) * kLanes + l % kLanes]; }

  void add_to(PairColours& colours) {
    for (int k = 0, n = p_.n_; k < n; ++k)
      for (int l = 0; l < k; ++l)
        colours[k * n + l] += pair(k, l), colours[l * n + k] += pair(k, l);
  }

 private:
  // Gives the number of groups. In a Hadamard matrix, orthogonality makes Σ a·b·k·l twice its part
  // where a and b agree, so those columns suffice.
  [[gnu::always_inline]] int choose_columns(int a, int b, int end) {
    const int n = p_.n_;
    chosen_.resize(n + 1);
    int count = 0;
    for (int c = 0; c < n; ++c) {
      const int sign = p_.entries_[a * n + c] * p_.entries_[b * n + c];
      chosen_[count] = {&p_.columns_[c * p_.stride_], sign};
      count += p_.hadamard_ ? sign > 0 : sign != 0;
    }
    const int groups = (count + group_ - 1) / group_;
    padding_ = groups * group_ - count;  // a missing column is -1 in all rows
    for (int first = 0, at = 0; first < end; first += kLanes)
      for (int c = 0; c < count; c += group_, ++at) {
        Digits plain{}, scaled{};
        for (int i = std::min(c + group_, count) - 1; i >= c; --i) {
          const std::int8_t *entries = chosen_[i].entries + first, sign = chosen_[i].sign;
          if (p_.hadamard_)
            for (int l = 0; l < kLanes; ++l) plain[l] = 2 * plain[l] + (entries[l] > 0);
          else
            for (int l = 0; l < kLanes; ++l) {
              plain[l] = 3 * plain[l] + 1 + entries[l];
              scaled[l] = 3 * scaled[l] + 1 + sign * entries[l];
            }
        }
        plain_[at] = plain;
        if (!p_.hadamard_) signed_[at] = scaled;
      }
    return groups;
  }

  struct Column {
    const std::int8_t* entries;
    int sign;
  };

  const Profile& p_;
  const int base_, group_;
  Products products_{};
  std::int8_t padding_ = 0;
  std::vector<Column> chosen_;
  std::vector<Digits> plain_, signed_;  // [64 rows][group of columns]; `signed_` is times a·b
  std::vector<Hash> pairs_, singles_;
};

Profile::Profile(const std::int8_t* entries, int n)
    : n_(n),
      stride_((n + kLanes - 1) / kLanes * kLanes),
      hadamard_(std::count(entries, entries + n, 0) == 0),
      entries_(entries),
      columns_(n * stride_) {
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j) columns_[j * stride_ + i] = entries[i * n + j];
}

void Profile::add_meetings(PairColours& colours) const {
  for (int i = 0; i < n_ && !hadamard_; ++i)
    for (int c = 0; c < n_; ++c)
      if (entries_[i * n_ + c]) {
        std::uint32_t* __restrict row = &colours[i * n_];
        const std::int8_t* column = &columns_[c * stride_];
        for (int j = 0, n = n_; j < n; ++j) row[j] += column[j] & 1;
      }
}

// One pair of each orbit stands for the rest. False if that would save nothing.
bool Profile::add_by_orbits(const Permutations& known, PairColours& colours) const {
  std::vector<int> orbit(n_ * n_, -1);
  std::vector<std::pair<int, int>> firsts, waiting;
  const auto reach = [&](int a, int b) {
    if (orbit[a * n_ + b] >= 0) return;
    orbit[a * n_ + b] = orbit[b * n_ + a] = firsts.size() - 1;
    waiting.emplace_back(a, b);
  };
  for (int a = 0; a < n_; ++a)
    for (int b = 0; b < a; ++b) {
      if (orbit[a * n_ + b] < 0) firsts.emplace_back(a, b), reach(a, b);
      while (!waiting.empty()) {
        const auto [x, y] = waiting.back();
        waiting.pop_back();
        for (const auto& g : known) reach(g[x], g[y]);
      }
    }
  if (12 * firsts.size() > orbit.size()) return false;
  Sums sums(*this);
  std::vector<Hash> values;
  for (const auto& [a, b] : firsts) values.push_back(sums.through(a, b));
  for (std::size_t at = 0; at < orbit.size(); ++at)
    if (orbit[at] >= 0) colours[at] += values[orbit[at]];
  return true;
}

// Both ways give the same colours, so the canonical form does not depend on what is known.
void Profile::add_all(const Permutations& known, PairColours& colours) const {
  if (add_by_orbits(known, colours)) return;
  Sums sums(*this);
  for (int a = 0; a < n_; ++a)
    for (int b = 0; b < a; ++b) {
      sums.pair(a, b) += sums.add(a, b, b);
      sums.credit(a), sums.credit(b);
    }
  sums.add_to(colours);
}

void Profile::add_through(int a, PairColours& colours) const {
  Sums sums(*this);
  for (int b = 0; b < n_; ++b) sums.add(a, b, b), sums.credit(b);
  sums.add_to(colours);
}

void Profile::add_through(int a, int b, PairColours& colours) const {
  Sums sums(*this);
  sums.add(a, b, n_);
  sums.add_to(colours);
}

}  // namespace weighing::large
