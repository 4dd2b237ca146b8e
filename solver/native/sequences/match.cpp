#include "match.hpp"

#include <algorithm>
#include <utility>

namespace weighing::sequences {
namespace {

constexpr double kLeastSlice = 1 << 13;  // pairs; so many stay in the cache

// The sums of two ascending lists, a slice after the other, round the circle of 2^64.
class PairSums {
 public:
  PairSums(const std::vector<Key>& first, const std::vector<Key>& second, Key start)
      : swapped_(first.size() > second.size()),
        few_(swapped_ ? second : first),
        many_(swapped_ ? first : second) {
    next_.reserve(few_.size());
    for (const Key key : few_) {
      const auto found = std::lower_bound(many_.begin(), many_.end(), start - key);
      next_.push_back({static_cast<std::size_t>(found - many_.begin()), many_.size()});
    }
  }

  // Lists the sums from `start` to `start` + `span`. Slices must follow each other.
  void slice(Key start, Key span, std::vector<Key>& sums) {
    sums.clear();
    for (std::size_t i = 0; i < few_.size(); ++i)
      for (auto& [at, left] = next_[i]; left; ++at, --left) {
        if (at == many_.size()) at = 0;
        const Key sum = few_[i] + many_[at];
        if (sum - start > span) break;
        sums.push_back(sum);
      }
  }

  // The two terms of a sum that was listed.
  std::pair<Key, Key> terms(Key sum) const {
    const Key key = *std::find_if(few_.begin(), few_.end(), [&](Key each) {
      return std::binary_search(many_.begin(), many_.end(), sum - each);
    });
    return swapped_ ? std::pair(sum - key, key) : std::pair(key, sum - key);
  }

 private:
  struct Cursor {
    std::size_t at, left;
  };
  bool swapped_;
  const std::vector<Key>&few_, &many_;
  std::vector<Cursor> next_;
};

// Keeps the keys whose bits from `shift` on are those of some other key. Few pass by chance.
void sift(std::vector<Key>& keys, const std::vector<Key>& others, int shift,
          std::vector<std::uint64_t>& marks) {
  std::size_t words = 1;
  while (4 * words < others.size()) words *= 2;
  marks.assign(words, 0);
  const auto place = [&](Key key) { return (key >> shift) & (64 * words - 1); };
  for (const Key key : others) marks[place(key) / 64] |= Key{1} << place(key) % 64;
  std::size_t kept = 0;
  for (const Key key : keys) {
    keys[kept] = key;
    kept += marks[place(key) / 64] >> place(key) % 64 & 1;
  }
  keys.resize(kept);
}

std::optional<Key> common(std::vector<Key>& left, std::vector<Key>& right,
                          std::vector<std::uint64_t>& marks) {
  for (const int shift : {8, 20}) sift(right, left, shift, marks), sift(left, right, shift, marks);
  std::sort(left.begin(), left.end());
  for (const Key key : right)
    if (std::binary_search(left.begin(), left.end(), key)) return key;
  return std::nullopt;
}

std::vector<Key> taken_from(Key total, const std::vector<Key>& keys) {
  std::vector<Key> rest(keys.rbegin(), keys.rend());
  for (Key& key : rest) key = total - key;
  std::rotate(rest.begin(), std::min_element(rest.begin(), rest.end()), rest.end());
  return rest;
}

}  // namespace

std::optional<std::array<Key, 4>> match(const std::array<std::vector<Key>, 4>& lists, Key target,
                                        std::uint64_t seed, std::int64_t steps) {
  const auto& [a, b, c, d] = lists;
  const auto size = [](const auto& list) { return static_cast<double>(list.size()); };
  if (a.empty() || b.empty() || c.empty() || d.empty()) return std::nullopt;
  // A slice costs a look at each key of the shorter lists, so it should hold as many pairs.
  const double looks = std::min(size(a), size(b)) + std::min(size(c), size(d));
  const double pairs = size(a) * size(b) + size(c) * size(d);
  int bits = 0;
  while (pairs / static_cast<double>(Key{2} << bits) > std::max(2 * looks, kLeastSlice)) ++bits;
  const Key span = ~Key{0} >> bits;
  const std::vector<Key> third = taken_from(target, c), fourth = taken_from(0, d);
  Key start = seed & ~span;
  PairSums left(a, b, start), right(third, fourth, start);
  std::vector<Key> ours, theirs, marks;
  for (Key slices = Key{1} << bits; slices && steps > 0; --slices, start += span + 1) {
    left.slice(start, span, ours), right.slice(start, span, theirs);
    steps -= static_cast<std::int64_t>(looks + size(ours) + size(theirs));
    if (const auto sum = common(ours, theirs, marks)) {
      const auto [w, x] = left.terms(*sum);
      const auto [y, z] = right.terms(*sum);
      return std::array<Key, 4>{w, x, target - y, 0 - z};
    }
  }
  return std::nullopt;
}

}  // namespace weighing::sequences
