// Vectors of VECTOR_BYTES bytes, and the few operations on them that differ between instruction
// sets. each_isa.hpp includes this ahead of each body.

using Bytes = std::uint8_t __attribute__((vector_size(VECTOR_BYTES)));
using Ints = std::int32_t __attribute__((vector_size(VECTOR_BYTES)));
using Halves = std::uint32_t __attribute__((vector_size(VECTOR_BYTES)));
using Words = Word __attribute__((vector_size(VECTOR_BYTES)));
using LineSets = Lines __attribute__((vector_size(VECTOR_BYTES)));

constexpr int kInts = VECTOR_BYTES / 4;
constexpr int kWords = VECTOR_BYTES / 8;

template <class Vector>
inline Vector load(const void* from) {
  Vector loaded;
  std::memcpy(&loaded, from, sizeof loaded);
  return loaded;
}

template <class Vector>
inline void store(void* to, Vector vector) {
  std::memcpy(to, &vector, sizeof vector);
}

template <class Vector>
inline Vector least(Vector a, Vector b) {
  return a < b ? a : b;
}

template <class Vector>
inline Vector most(Vector a, Vector b) {
  return a > b ? a : b;
}

template <class Bits>
inline int ones(Bits bits) {
  return VECTOR_BYTES > 16 ? quick_popcount(bits) : popcount(bits);
}

// The bits that are set in each lane.
inline Halves lane_ones(Halves x) {
#if VECTOR_BYTES == 64
  return Halves(_mm512_popcnt_epi32(__m512i(x)));
#elif VECTOR_BYTES == 32
  const __m256i table = _mm256_set_epi64x(0x0403030203020201, 0x0302020102010100,
                                          0x0403030203020201, 0x0302020102010100);
  const Bytes bytes = Bytes(_mm256_shuffle_epi8(table, __m256i(x & 0x0f0f0f0f))) +
                      Bytes(_mm256_shuffle_epi8(table, __m256i(x >> 4 & 0x0f0f0f0f)));
  return Halves(_mm256_madd_epi16(_mm256_maddubs_epi16(__m256i(bytes), _mm256_set1_epi8(1)),
                                  _mm256_set1_epi16(1)));
#else
  x -= x >> 1 & 0x55555555;
  x = (x & 0x33333333) + (x >> 2 & 0x33333333);
  x = (x + (x >> 4)) & 0x0f0f0f0f;
  x += x >> 8;
  return (x + (x >> 16)) & 63;
#endif
}

inline Words lane_ones(Words x) {
#if VECTOR_BYTES == 64
  return Words(_mm512_popcnt_epi64(__m512i(x)));
#else
  const auto halves = Words(lane_ones(Halves(x)));
  return (halves + (halves >> 32)) & 127;
#endif
}

// For numbers below 2^15.
inline LineSets product_of_short(LineSets a, LineSets b) {
#if VECTOR_BYTES == 64
  return LineSets(_mm512_madd_epi16(__m512i(a), __m512i(b)));
#elif VECTOR_BYTES == 32
  return LineSets(_mm256_madd_epi16(__m256i(a), __m256i(b)));
#else
  return a * b;
#endif
}

// A bit for each lane in which the two are equal.
inline Word equal_lanes(LineSets a, LineSets b) {
#if VECTOR_BYTES == 64
  return ROW_WORDS == 1 ? _mm512_cmpeq_epi32_mask(__m512i(a), __m512i(b))
                        : _mm512_cmpeq_epi64_mask(__m512i(a), __m512i(b));
#elif VECTOR_BYTES == 32
  return ROW_WORDS == 1 ? _mm256_movemask_ps(__m256(a == b)) : _mm256_movemask_pd(__m256d(a == b));
#else
  Word mask = 0;
  for (int lane = 0; lane < int(sizeof a / sizeof a[0]); ++lane)
    mask |= Word(a[lane] == b[lane]) << lane;
  return mask;
#endif
}

// A bit for each lane that is below a small bound.
inline Word lesser_lanes(LineSets a, int bound) {
#if VECTOR_BYTES == 64
  const auto b = __m512i(LineSets{} + Lines(bound));
  return ROW_WORDS == 1 ? _mm512_cmplt_epi32_mask(__m512i(a), b)
                        : _mm512_cmplt_epi64_mask(__m512i(a), b);
#else
  return equal_lanes(LineSets(a < Lines(bound)), ~LineSets{});
#endif
}

// A bit for each lane of a comparison that holds.
inline Word set_lanes(Ints holds) {
#if VECTOR_BYTES == 64
  return _mm512_movepi32_mask(__m512i(holds));
#elif VECTOR_BYTES == 32
  return _mm256_movemask_ps(__m256(holds));
#else
  return (holds[0] & 1) | (holds[1] & 2) | (holds[2] & 4) | (holds[3] & 8);
#endif
}

inline Ints lane_numbers() {
  alignas(64) static constexpr int kNumbers[] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                 8, 9, 10, 11, 12, 13, 14, 15};
  return load<Ints>(kNumbers);
}

inline std::uint32_t lane_sum(Halves lanes) {
  std::uint32_t each[kInts], sum = 0;
  store(each, lanes);
  for (const std::uint32_t lane : each) sum += lane;
  return sum;
}

// Bit `place` of each byte.
inline Word bits_of(Bytes bytes, int place) {
#if VECTOR_BYTES == 64
  return _mm512_test_epi8_mask(__m512i(bytes), _mm512_set1_epi8(char(1 << place)));
#elif VECTOR_BYTES == 32
  return std::uint32_t(_mm256_movemask_epi8(__m256i(Words(bytes) << (7 - place))));
#else
  const Words spread = Words(bytes) >> place & 0x0101010101010101;
  return spread[0] * 0x0102040810204080 >> 56 | spread[1] * 0x0102040810204080 >> 56 << 8;
#endif
}

// Every second byte of the two, from byte `First` on.
template <int First, std::size_t... Place>
inline Bytes alternate(Bytes a, Bytes b, std::index_sequence<Place...> /*places*/) {
#if defined(__clang__)
  return __builtin_shufflevector(a, b, (2 * Place + First)...);
#else
  return __builtin_shuffle(a, b, Bytes{std::uint8_t(2 * Place + First)...});
#endif
}

// Takes as many rows as a vector has bytes. Parting the even bytes from the odd ones, over and
// over, leaves a vector for each byte of a row.
[[gnu::always_inline]] inline void byte_planes(const Row* rows, Bytes* planes) {
  constexpr int kPlanes = sizeof(Row);
  constexpr auto kPlaces = std::make_index_sequence<VECTOR_BYTES>();
  Bytes next[kPlanes];
#pragma GCC unroll 16
  for (int i = 0; i < kPlanes; ++i) planes[i] = load<Bytes>(rows + i * VECTOR_BYTES / kPlanes);
#pragma GCC unroll 4
  for (int round = 1; round < kPlanes; round *= 2) {
#pragma GCC unroll 8
    for (int i = 0; i < kPlanes / 2; ++i) {
      next[i] = alternate<0>(planes[2 * i], planes[2 * i + 1], kPlaces);
      next[kPlanes / 2 + i] = alternate<1>(planes[2 * i], planes[2 * i + 1], kPlaces);
    }
#pragma GCC unroll 16
    for (int i = 0; i < kPlanes; ++i) planes[i] = next[i];
  }
}
