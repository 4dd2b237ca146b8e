// The loops of slices.hpp, for one instruction set; see isa.hpp.

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

// Takes as many rows as a vector has bytes.
inline void slice_some(const Row* rows, int n, std::size_t stride, std::uint8_t* bits) {
  constexpr int kPlanes = sizeof(Row);
  Bytes planes[kPlanes];
  byte_planes(rows, planes);
#pragma GCC unroll 16
  for (int plane = 0; plane < kPlanes; ++plane) {
    if (4 * plane >= n) break;
#pragma GCC unroll 8
    for (int place = 0; place < 8; ++place, bits += 8 * stride) {
      const Word some = bits_of(planes[plane], place);
      std::memcpy(bits, &some, VECTOR_BYTES / 8);
    }
  }
}

inline void slice(const Row* rows, int count, int n, std::size_t stride, Word* bits) {
  auto* bytes = reinterpret_cast<std::uint8_t*>(bits);
  int at = 0;
  for (; at + VECTOR_BYTES <= count; at += VECTOR_BYTES)
    slice_some(rows + at, n, stride, bytes + at / 8);
  for (; at < (count + 63) / 64 * 64; at += VECTOR_BYTES) {
    alignas(64) Row last[VECTOR_BYTES];
    for (int i = 0; i < VECTOR_BYTES; ++i) last[i] = at + i < count ? rows[at + i] : 0;
    slice_some(last, n, stride, bytes + at / 8);
  }
  for (std::size_t w = 0; w < 2 * stride; w += kWords) store(bits + 2 * n * stride + w, Words{});
}

inline void add_shape(const Slices& slices, const Shape& shape, Word* set) {
  for (int w = 0; w < slices.words(); w += kWords) {
    Words same = ~Words{}, opposite = same;
    for (Row left = shape.value; left; left &= left - 1) {
      same &= load<Words>(slices.holding(lowest(left)) + w);
      opposite &= load<Words>(slices.holding(lowest(left) ^ 1) + w);
    }
    same |= opposite;
    for (Row left = shape.columns & ~(3 * support(shape.value)); left; left &= left - 1)
      same &= ~load<Words>(slices.holding(lowest(left)) + w);
    store(set + w, load<Words>(set + w) | same);
  }
}

// A number for each bit of a vector, in binary. The last digit stays set once it is.
struct Tally {
  static constexpr int kDigits = 4 + ROW_WORDS;
  Words digits[kDigits] = {};

  static Words carry(Words& digit, Words a, Words b) {
    const Words either = a ^ b, over = (a & b) | (digit & either);
    digit ^= either;
    return over;
  }

  void add(Words a, Words b, Words c, Words d) {
    const Words first = carry(digits[0], a, b);
    Words over = carry(digits[1], first, carry(digits[0], c, d));
    for (int i = 2; i < kDigits - 1; ++i) over = carry(digits[i], over, Words{});
    digits[kDigits - 1] |= over;
  }
};

// Counts, for all rows at once, the points that they share with `row` and with its negative.
inline int orthogonal_to(const Slices& slices, Row row, int most_shared, const Word* among,
                         Word* set) {
  int points[kMaxOrder + 4], weight = 0;
  for (; row; row &= row - 1) points[weight++] = lowest(row);
  for (int i = 0; i < 4; ++i) points[weight + i] = 2 * slices.order();
  const int words = slices.words();
  Words count = {};
  for (int w = 0; w < words; w += kWords) {
    Tally agree, differ;
    auto line = [&](int i, int sign) { return load<Words>(slices.holding(points[i] ^ sign) + w); };
    for (int i = 0; i < weight; i += 4) {
      agree.add(line(i, 0), line(i + 1, 0), line(i + 2, 0), line(i + 3, 0));
      differ.add(line(i, 1), line(i + 1, 1), line(i + 2, 1), line(i + 3, 1));
    }
    Words unequal = {}, above = {};
    for (int i = 0; i < Tally::kDigits; ++i) {
      const Words allowed = Words{} - Word(most_shared >> (i + 1) & 1);
      unequal |= agree.digits[i] ^ differ.digits[i];
      above = (agree.digits[i] & above) | ((agree.digits[i] | above) & ~allowed);
    }
    const Words kept = load<Words>(among + w) & ~(unequal | above);
    store(set + w, kept);
    count += lane_ones(kept);
  }
  Word total = 0;
  for (int lane = 0; lane < kWords; ++lane) total += count[lane];
  return int(total);
}

inline void count_pairs(const Slices& slices, Square& both, Square& differ) {
  constexpr int kChunk = 16;  // words that are laid out by columns at a time
  const int n = slices.order(), words = slices.words();
  for (int from = 0; from < words || !from; from += kChunk) {
    const int halves = 2 * (words - from < kChunk ? words - from : kChunk);
    alignas(64) std::uint32_t live[2 * kChunk][kMaxOrder], minus[2 * kChunk][kMaxOrder];
    for (int h = 0; h < halves; ++h) {
      store(live[h] + (n - 1) / kInts * kInts, Halves{});
      store(minus[h] + (n - 1) / kInts * kInts, Halves{});
    }
    for (int j = 0; j < n; ++j)
      for (int h = 0; h < halves; h += 2) {
        const Word negative = slices.holding(2 * j + 1)[from + h / 2];
        const Word either = slices.holding(2 * j)[from + h / 2] | negative;
        live[h][j] = std::uint32_t(either), live[h + 1][j] = either >> 32;
        minus[h][j] = std::uint32_t(negative), minus[h + 1][j] = negative >> 32;
      }
    for (int i = 0; i < n; ++i)
      for (int j = 0; j <= i; j += kInts) {
        Halves shared = from ? load<Halves>(both[i] + j) : Halves{};
        Halves opposed = from ? load<Halves>(differ[i] + j) : Halves{};
        for (int h = 0; h < halves; ++h) {
          const Halves rows = load<Halves>(live[h] + j) & live[h][i];
          shared += lane_ones(rows);
          opposed += lane_ones(rows & (load<Halves>(minus[h] + j) ^ minus[h][i]));
        }
        store(both[i] + j, shared), store(differ[i] + j, opposed);
      }
  }
}

inline int gather(const Row* rows, const Word* set, int words, Row* out) {
  int count = 0;
  for (int w = 0; w < words; ++w, rows += 64) {
#if VECTOR_BYTES == 64 && ROW_WORDS == 1
    const Word members = set[w];
    if (!members) continue;
#pragma GCC unroll 8
    for (int at = 0; at < 64; at += 8) {
      const auto some = __mmask8(members >> at);
      const __m512i loaded = _mm512_maskz_loadu_epi64(some, rows + at);
      _mm512_storeu_si512(out + count, _mm512_mask_compress_epi64(loaded, some, loaded));
      count += ones(some);
    }
#else
    for (Word left = set[w]; left; left &= left - 1) out[count++] = rows[lowest(left)];
#endif
  }
  return count;
}
