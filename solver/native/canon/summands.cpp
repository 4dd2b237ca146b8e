#include "summands.hpp"

#include <algorithm>

namespace weighing {
namespace {

// The columns that set number i speaks of.
Row columns_of(const Items& list, std::size_t i) {
  Row columns = 0;
  for (int at = i ? list.ends[i - 1] : 0; at < list.ends[i]; ++at)
    columns |= support(list.items[at].signs | list.items[at].tie | list.items[at].marks);
  return columns;
}

// The finest partition of the columns in which each set lies in one part. The columns that no set
// speaks of make one part.
Rows partition(const Items& list, int n) {
  Rows parts;
  Row unused = all_plus(n);
  for (std::size_t i = 0; i < list.ends.size(); ++i) {
    Row joined = columns_of(list, i);
    if (!joined) continue;
    unused &= ~joined;
    for (const Row part : parts) joined |= part & joined ? part : 0;
    const auto inside = [=](Row part) { return (part & joined) != 0; };
    parts.erase(std::remove_if(parts.begin(), parts.end(), inside), parts.end());
    parts.push_back(joined);
    if (joined == all_plus(n)) break;
  }
  if (unused) parts.push_back(unused);
  return parts;
}

struct Summand {
  int size;
  Perm to_front;  // takes its columns, in their order, to the first places
  ItemLabelling labelling;

  auto key() const { return std::tie(size, labelling.form); }

  // The point of the whole list that has this column's place in the summand's form.
  int point(int column, int n) const {
    return to_front.inverse(n).point(labelling.labels.inverse(size).to[column]);
  }
};

Summand label_part(const Items& list, int n, Row columns, LabelConnected label) {
  Summand summand{popcount(columns), Perm::identity(), {}};
  for (int j = 0, inside = 0, outside = summand.size; j < n; ++j)
    summand.to_front.to[j] = 2 * (columns & bit(2 * j) ? inside++ : outside++);
  Items own;
  for (std::size_t i = 0; i < list.ends.size(); ++i) {
    if (!(columns_of(list, i) & columns)) continue;
    own.items.insert(own.items.end(), list.items.begin() + (i ? list.ends[i - 1] : 0),
                     list.items.begin() + list.ends[i]);
    own.end_set();
  }
  summand.labelling = label(own.moved(summand.to_front, n), summand.size);
  return summand;
}

}  // namespace

ItemLabelling label_summands(const Items& items, int n, LabelConnected label) {
  const Rows parts = partition(items, n);
  if (parts.size() < 2) return label(items, n);
  std::vector<Summand> summands;
  for (const Row columns : parts) summands.push_back(label_part(items, n, columns, label));
  std::sort(summands.begin(), summands.end(),
            [](const Summand& a, const Summand& b) { return a.key() < b.key(); });

  ItemLabelling whole{{}, {}, Perm::identity()};
  const Summand* before = nullptr;
  int start = 0;
  for (const Summand& summand : summands) {
    for (const Perm& g : summand.labelling.generators)
      whole.generators.push_back(summand.to_front.then(g, n).then(summand.to_front.inverse(n), n));
    const bool twin = before && before->key() == summand.key();
    Perm exchange = Perm::identity();
    for (int j = 0; j < summand.size; ++j) {
      const int point = summand.point(j, n);
      whole.labels.to[point / 2] = 2 * (start + j) + point % 2;
      if (twin) exchange = exchange.then(Perm::swap(point, before->point(j, n)), n);
    }
    if (twin) whole.generators.push_back(exchange);
    before = &summand;
    start += summand.size;
  }
  whole.form = items.moved(whole.labels, n);
  return whole;
}

}  // namespace weighing
