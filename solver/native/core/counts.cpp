#include "counts.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace weighing {
namespace {

namespace portable {
#define TARGET
#define WIDTH 16
#include "kernels.hpp"
#undef TARGET
#undef WIDTH
}  // namespace portable

#if defined(__x86_64__)
namespace avx2 {
#define TARGET __attribute__((target("avx2,popcnt")))
#define WIDTH 32
#include "kernels.hpp"
#undef TARGET
#undef WIDTH
}  // namespace avx2

namespace avx512 {
#define TARGET __attribute__((target("avx512f,avx512bw,avx512vl,popcnt")))
#define WIDTH 64
#include "kernels.hpp"
#undef TARGET
#undef WIDTH
}  // namespace avx512
#endif

#define KERNELS(set) \
  Kernels { #set, set::membership, set::needs, set::tally, set::tightest, set::filter }

std::vector<Kernels> runnable() {
  std::vector<Kernels> sets{KERNELS(portable)};
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("popcnt") || !__builtin_cpu_supports("avx2")) return sets;
  sets.push_back(KERNELS(avx2));
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl"))
    sets.push_back(KERNELS(avx512));
#endif
  return sets;
}

Kernels current = runnable().back();

int padded(int lanes) { return (lanes + kBlock - 1) / kBlock * kBlock; }

}  // namespace

const Kernels& kernels() { return current; }

std::vector<std::string> kernel_names() {
  std::vector<std::string> names;
  for (const Kernels& set : runnable()) names.push_back(set.name);
  return names;
}

void use_kernels(const std::string& name) {
  for (const Kernels& set : runnable())
    if (name == set.name) return void(current = set);
  throw std::invalid_argument("this processor cannot run the kernels " + name);
}

Lanes::Lanes(const Cube& cube) : n(cube.n), k(cube.k) {
  const std::vector<Quota>& quotas = cube.quotas;
  for (std::size_t q = 0; q < quotas.size(); ++q) supports[q] = quotas[q].support;
  pairs = n * (n - 1) / 2;
  section = padded(pairs);
  exact = 2 * n + int(quotas.size());
  width = 3 * section + padded(exact);
  std::fill_n(is_pair, pairs, 0xff);
  std::fill_n(total, n, k);
  std::fill_n(total + n, n, n - k);
  alignas(kBlock) Byte member[kMaxLanes + kBlock] = {};
  for (Row row : cube.chosen) {
    kernels().membership(*this, &row, 1, member);
    for (int lane = 0, end = width; lane < end; ++lane) used[lane] += member[lane];
  }
  for (std::size_t q = 0; q < quotas.size(); ++q)
    total[2 * n + q] = used[3 * section + 2 * n + q] + quotas[q].count;
}

namespace {

// Per lane: how many rows it needs, and how many candidates it has.
struct Census {
  explicit Census(const Cube& cube) : lanes(cube) {
    constexpr int kBatch = 32;
    alignas(kBlock) static thread_local Byte table[kBatch * kMaxLanes + kBlock];
    std::fill_n(sums, lanes.width, 0);
    for (int from = 0, count = int(cube.candidates.size()); from < count; from += kBatch) {
      const int size = std::min(kBatch, count - from);
      kernels().membership(lanes, cube.candidates.data() + from, size, table);
      kernels().tally(lanes, table, size, sums);
    }
    kernels().needs(lanes, lanes.used, need);
  }

  int slack(int lane) const { return int(sums[lane]) - need[lane]; }

  MustMeet set(int lane, const Rows& rows) const {
    MustMeet found{slack(lane) >= 0, need[lane], std::vector<int>(sums[lane] + 1)};
    auto keep = [&](auto member) {
      int count = 0;
      for (int r = 0; r < int(rows.size()); ++r) found.members[count] = r, count += member(rows[r]);
      found.members.pop_back();
    };
    const int n = lanes.n, at = lane - 3 * lanes.section;
    if (at >= 2 * n) {
      keep([&](Row row) { return support(row) == lanes.supports[at - 2 * n]; });
    } else if (at >= 0) {
      keep([column = Row{3} << 2 * (at % n), &at, &n](Row row) {
        return bool(row & column) == (at < n);
      });
    } else {
      const int kind = lane / lanes.section, pair = lane % lanes.section;
      const int i = 2 * (pair % n), j = 2 * ((pair + pair / n + 1) % n);
      // Bit 4a + b: whether entries a and b agree, differ, or are both zero.
      const int pairs = kind == 0 ? 1 << 5 | 1 << 10 : kind == 1 ? 1 << 6 | 1 << 9 : 1;
      keep([=](Row row) { return pairs >> (4 * (row >> i & 3) + (row >> j & 3)) & 1; });
    }
    return found;
  }

  const Lanes lanes;
  alignas(kBlock) Byte need[kMaxLanes];
  std::uint32_t sums[kMaxLanes];
};

}  // namespace

MustMeet must_meet(const Cube& cube) {
  const int count = int(cube.candidates.size());
  if (count < cube.missing()) return {false, 0, {}};
  if (cube.missing() == 0) return {true, 0, {}};
  const Census census(cube);
  int best = 0, least = count;
  for (int lane = 0; lane < census.lanes.width; ++lane)
    if (int slack = census.need[lane] ? census.slack(lane) : count; slack < least)
      best = lane, least = slack;
  return least < 0 ? MustMeet{false, 0, {}} : census.set(best, cube.candidates);
}

std::vector<MustMeet> tightest_sets(const Cube& cube, std::size_t most) {
  const Census census(cube);
  std::vector<std::pair<int, int>> ranked;
  for (int lane = 0; lane < census.lanes.width; ++lane)
    if (census.need[lane]) ranked.emplace_back(census.slack(lane), lane);
  most = std::min(most, ranked.size());
  std::partial_sort(ranked.begin(), ranked.begin() + most, ranked.end());
  std::vector<MustMeet> sets;
  for (std::size_t i = 0; i < most; ++i)
    sets.push_back(census.set(ranked[i].second, cube.candidates));
  return sets;
}

}  // namespace weighing
