// The edges among up to 64 rows, for AVX2. That cannot count bits, but looks up 32 nibbles at once.

// For each nibble, a table over the nibbles.
class NibbleTables {
 public:
  template <class Function>
  constexpr explicit NibbleTables(Function value) {
    for (int a = 0; a < 16; ++a)
      for (int b = 0; b < 16; ++b) entries_[16 * a + b] = std::uint8_t(value(a, b));
  }

  // Adds to each sum the entry that its nibble names. `table` is 16 times the other nibble.
  template <int Parts>
  void add(Word table, const Bytes* nibbles, Bytes (&sums)[Parts]) const {
    const __m256i entries = _mm256_broadcastsi128_si256(load<__m128i>(entries_ + table));
    for (int part = 0; part < Parts; ++part)
      sums[part] += Bytes(_mm256_shuffle_epi8(entries, __m256i(nibbles[part])));
  }

 private:
  alignas(64) std::uint8_t entries_[256] = {};
};

constexpr int common(int a, int b) { return __builtin_popcount(a & b); }

// Of two entries with two others.
constexpr int product(int a, int b) {
  return common(a, b) - common(a, (b & 5) << 1 | (b >> 1 & 5));
}

constexpr NibbleTables kCommon(common), kProduct(product);

class EdgesByTables {
 public:
  static constexpr int kPadding = 32;

  // The rows have one weight, and are followed by `kPadding` zeros.
  void join(const Row* rows, int size, int n, int most_shared, bool /*both_ways*/) {
    size_ = size;
    size <= 32 ? join<1>(rows, n, most_shared) : join<2>(rows, n, most_shared);
  }

  Word neighbours(int v) const { return adjacent_[v]; }

  // The members of a set that have at least so many neighbours in it. None is before `first`.
  Word with_degree(Word set, int degree, int first) const {
    if (size_ <= 32) return with_degree<0, 8>(set, degree);
    if (first >= 32) return with_degree<8, 16>(set, degree);
    if (size_ <= 48) return with_degree<0, 12>(set, degree);
    return first < 16 ? with_degree<0, 16>(set, degree) : with_degree<4, 16>(set, degree);
  }

 private:
  // A part is 32 rows.
  template <int Parts>
  void join(const Row* rows, int n, int most_shared) {
    Bytes entries[2 * sizeof(Row)][Parts];  // in each two columns
    alignas(32) std::uint8_t tables[2 * sizeof(Row)][32 * Parts];
    for (int part = 0; part < Parts; ++part) {
      Bytes planes[sizeof(Row)];
      byte_planes(rows + 32 * part, planes);
      for (int j = 0; 2 * j < n; ++j) {
        const auto plane = Words(planes[j / 2]) >> j % 2 * 4;
        entries[j][part] = Bytes(plane) & 15;
        store(tables[j] + 32 * part, Words(entries[j][part]) << 4);
      }
    }
    std::memset(near_ + 8 * (Parts - 1), 0, 8 * sizeof near_[0]);
    const bool bounded = most_shared < ones(rows[0]);
    for (int four = 0; 4 * four < size_; ++four) {
      Bytes products[4][Parts] = {}, agreeing[4][Parts] = {};
      for (int j = 0; 2 * j < n; ++j)
#pragma GCC unroll 4
        for (int i = 0; i < 4; ++i) kProduct.add(tables[j][4 * four + i], entries[j], products[i]);
      for (int j = 0; bounded && 2 * j < n; ++j)
#pragma GCC unroll 4
        for (int i = 0; i < 4; ++i) kCommon.add(tables[j][4 * four + i], entries[j], agreeing[i]);
      note(four, products, agreeing, std::uint8_t(most_shared / 2));
    }
  }

  template <int Parts>
  [[gnu::always_inline]] void note(int four, const Bytes (&products)[4][Parts],
                                   const Bytes (&agreeing)[4][Parts], std::uint8_t most) {
    Bytes near[Parts] = {};
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) {
      const auto own = std::uint8_t(1 << i);
      Word all = 0;
      for (int part = 0; part < Parts; ++part) {
        const auto joined = Bytes((products[i][part] == 0) & (agreeing[i][part] <= most));
        all |= bits_of(joined, 7) << 32 * part, near[part] |= joined & own;
      }
      adjacent_[4 * four + i] = all;
    }
    for (int part = 0; part < Parts; ++part) near_[four][part] = near[part];
  }

  // The set lies in these nibbles.
  template <int From, int To>
  Word with_degree(Word set, int degree) const {
    constexpr int kFirst = From / 8, kParts = (To + 7) / 8 - kFirst;
    Bytes counts[kParts] = {};
#pragma GCC unroll 16
    for (int four = From; four < To; ++four)
      kCommon.add((four ? set >> (4 * four - 4) : set << 4) & 0xf0, near_[four] + kFirst, counts);
    Word few = 0;
    for (int part = 0; part < kParts; ++part)
      few |= bits_of(counts[part] - std::uint8_t(degree), 7) << 32 * (kFirst + part);
    return set & ~few;
  }

  // For each four rows, a nibble for each row: which of them are adjacent to it.
  Bytes near_[16][2];
  Word adjacent_[64];
  int size_;
};
