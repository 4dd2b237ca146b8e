#include "items.hpp"

#include <algorithm>
#include <numeric>

#include "summands.hpp"
#include "tree.hpp"

namespace weighing {
namespace {

Perm without_signs(Perm g) {
  for (std::uint8_t& point : g.to) point &= ~1;
  return g;
}

// Marks are not rows, since both bits of a column may be set.
Row moved_marks(Row marks, const RowMap& g) { return g(marks & kPlus) | g(marks & ~kPlus); }

class Subject {
 public:
  using Form = Items;

  Subject(const Items& list, int n) : list_(list), n_(n), even_(list.items.size()), odd_(even_) {}

  void start(Colours& colours) {
    for (int known = 0, cells = 0;;) {
      colour_items(colours.columns);
      colour_columns(colours.columns);
      if (is_stable(colours, n_, true, known, cells)) return;
    }
  }

  void single_out(Colours& colours, int point) {
    individualise(colours.columns, point, true);
    start(colours);
  }

  void read_off(const Perm& labels, Form& form) const { form = list_.moved(labels, n_); }
  static bool recalls(const Form& /*form*/, Form& /*canonical*/) { return false; }

 private:
  static constexpr Hash kTie = 0x2c1b3c6d, kMarks[2] = {0x297a2d39, 0x5bd1e995};

  void colour_items(const LineColours& columns) {
    Word points[2 * kMaxOrder];  // the odd colour above the even one, so that one sum adds both
    for (int x = 0; x < 2 * n_; ++x)
      points[x] =
          Word(x & 1 ? -columns.odd[x / 2] : columns.odd[x / 2]) << 32 | columns.even[x / 2] >> 7;
    int i = 0;
    for (const int end : list_.ends) {
      const int first = i;
      Hash whole = 0;
      for (; i < end; ++i) {
        const Item& item = list_.items[i];
        Word sum = 0;
        for (Row r = item.signs; r; r &= r - 1) sum += points[lowest(r)];
        Hash even = Hash(sum) + item.kind, odd = sum >> 32;
        for (Row r = item.tie; r; r &= r - 1)
          even += kTie * Hash(points[lowest(r)]), odd += kTie * Hash(points[lowest(r)] >> 32);
        for (Row r = item.marks; r; r &= r - 1)
          even += kMarks[lowest(r) & 1] * Hash(points[lowest(r)]);
        even += std::min(odd, -odd) * 3;
        stir(even), stir(even);
        whole += even_[i] = even, odd_[i] = odd;
      }
      stir(whole);
      for (int at = first; end - first > 1 && at < end; ++at) even_[at] += whole, stir(even_[at]);
    }
  }

  void colour_columns(LineColours& columns) const {
    Hash even[2 * kMaxOrder] = {}, odd[2 * kMaxOrder] = {};
    for (std::size_t i = 0; i < even_.size(); ++i) {
      const Item& item = list_.items[i];
      const Hash colour = even_[i], sign = odd_[i] * (colour | 1);
      for (Row r = item.signs; r; r &= r - 1) even[lowest(r)] += colour, odd[lowest(r)] += sign;
      for (Row r = item.tie; r; r &= r - 1)
        even[lowest(r)] += kTie * colour, odd[lowest(r)] += kTie * sign;
      for (Row r = item.marks; r; r &= r - 1) even[lowest(r)] += kMarks[lowest(r) & 1] * colour;
    }
    for (int j = 0; j < n_; ++j) {
      const Hash sign = columns.odd[j] * 3 + odd[2 * j] - odd[2 * j + 1];
      Hash& colour = columns.even[j];
      colour = colour * 5 + even[2 * j] + even[2 * j + 1] + std::min(sign, -sign);
      stir(colour);
      // Made odd again, since sums would gather factors of 2 until nothing is left.
      columns.odd[j] = sign == -sign ? 0 : sign < -sign ? colour | 1 : -(colour | 1);
    }
  }

  const Items& list_;
  const int n_;
  std::vector<Hash> even_, odd_;
};

// Exchanges of two columns, and negations of one, that preserve the list. Each of them would cost
// the search a descent to a leaf.
std::vector<Perm> twins(const Items& list, int n, const Colours& colours) {
  Items sorted = list.moved(Perm::identity(), n);
  std::vector<Item> all = sorted.items;
  std::sort(all.begin(), all.end());
  std::vector<Perm> found;
  auto note = [&](const Perm& g) {
    const RowMap map(g, n), plain(without_signs(g), n);
    for (std::size_t i = 0, step = 1 + all.size() / 16; i < all.size(); i += step)
      if (!std::binary_search(all.begin(), all.end(), all[i].moved(map, plain))) return false;
    return list.moved(g, n) == sorted && (found.push_back(g), true);
  };
  std::vector<char> placed(n);
  for (int j = 0; j < n; ++j) {
    if (placed[j]) continue;
    const bool free = note(Perm::swap(2 * j, 2 * j + 1));
    std::vector<int> points{2 * j};
    for (int l = j + 1; l < n; ++l)
      for (int x = 2 * l; x < 2 * l + 2 && !placed[l]; ++x)
        if (colours.columns.even[l] == colours.columns.even[j] &&
            note(Perm::swap(points.back(), x)))
          placed[l] = true, points.push_back(x);
    for (std::size_t i = 1; free && i < points.size(); ++i)
      found.push_back(Perm::swap(points[i], points[i] ^ 1));
  }
  return found;
}

// Item i is row i of a weighing matrix, tied to column i.
ItemLabelling label_tied_rows(const Items& rows, int n) {
  Row matrix[kMaxOrder];
  for (int i = 0; i < n; ++i) matrix[i] = rows.items[i].signs;
  // The lines of a weighing matrix are alike but for their pairs and quadruples.
  Colours colours{};
  Refiner(matrix, n, n, true).start(colours, true);
  Subject subject(rows, n);
  subject.start(colours);
  SearchTree tree(subject, n, true);
  Items form = tree.canonical(colours);
  return {std::move(form), std::move(tree.generators), tree.labels()};
}

}  // namespace

Item Item::moved(const RowMap& g, const RowMap& unsigned_g) const {
  Item image{g(signs), tie ? g(tie) : 0, marks ? moved_marks(marks, unsigned_g) : 0, kind};
  if (const Row lead = tie ? image.tie : image.signs; lead != normalised(lead))
    image.signs = negated(image.signs), image.tie = negated(image.tie);
  return image;
}

Items Items::moved(const Perm& g, int n) const {
  const RowMap map(g, n), plain(without_signs(g), n);
  Items image{items, ends};
  for (Item& item : image.items) item = item.moved(map, plain);
  if (ends.size() == items.size()) return std::sort(image.items.begin(), image.items.end()), image;
  std::vector<std::vector<Item>> sets;
  for (std::size_t i = 0; i < ends.size(); ++i) {
    sets.emplace_back(image.items.begin() + (i ? ends[i - 1] : 0), image.items.begin() + ends[i]);
    std::sort(sets.back().begin(), sets.back().end());
  }
  std::sort(sets.begin(), sets.end());
  image = {};
  for (const std::vector<Item>& set : sets)
    image.items.insert(image.items.end(), set.begin(), set.end()), image.end_set();
  return image;
}

ItemLabelling label_items(const Items& items, int n) {
  Subject subject(items, n);
  Colours colours{};
  subject.start(colours);
  SearchTree tree(subject, n, true);
  for (const Perm& g : twins(items, n, colours)) tree.generators.push_back(g);
  Items form = tree.canonical(colours);
  return {std::move(form), std::move(tree.generators), tree.labels()};
}

Labelling label_congruent(const Row* matrix, int n) {
  Items rows;
  for (int i = 0; i < n; ++i) rows.add({matrix[i], bit(2 * i), 0, 0});
  ItemLabelling labelling = label_summands(rows, n, label_tied_rows);
  Rows form;
  for (const Item& item : labelling.form.items) form.push_back(item.signs);
  return {std::move(form), std::move(labelling.generators)};
}

}  // namespace weighing
