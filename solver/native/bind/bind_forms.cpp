// Python's view of canonical forms and support patterns. See _core.pyi.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include <algorithm>
#include <map>

#include "arrays.hpp"
#include "covers/census.hpp"
#include "canon/items.hpp"
#include "canon/labelling.hpp"
#include "covers/patterns.hpp"

namespace weighing {
namespace {

// Calls `visit` on each matrix of a table that has one matrix of order n per line.
template <class Visit>
int for_each_matrix(const RowInput<2>& matrices, Visit visit) {
  const int n = checked_order(matrices.shape(1));
  const Row* rows = checked_rows(matrices.data(), matrices.size(), n);
  for (std::size_t i = 0; i < matrices.shape(0); ++i) visit(rows + i * n, n);
  return n;
}

RowOutput canonical_forms(const RowInput<2>& matrices) {
  Rows forms;
  const int n = for_each_matrix(matrices, [&](const Row* rows, int n) {
    const Rows form = canonical_form(rows, n);
    forms.insert(forms.end(), form.begin(), form.end());
  });
  return to_table(std::move(forms), n);
}

nb::list aut_orders(const RowInput<2>& matrices) {
  nb::list orders;
  for_each_matrix(matrices, [&](const Row* rows, int n) {
    orders.append(exact_order(Group(n, label_signed(rows, n).generators)));
  });
  return orders;
}

RowOutput congruent_forms(const RowInput<2>& matrices) {
  Rows forms;
  const int n = for_each_matrix(matrices, [&](const Row* rows, int n) {
    const Rows form = label_congruent(rows, n).first;
    forms.insert(forms.end(), form.begin(), form.end());
  });
  return to_table(std::move(forms), n);
}

nb::list congruent_orders(const RowInput<2>& matrices) {
  nb::list orders;
  for_each_matrix(matrices, [&](const Row* rows, int n) {
    orders.append(exact_order(Group(n, label_congruent(rows, n).second)));
  });
  return orders;
}

RowOutput extend_patterns(const RowInput<2>& partials, int n, int k) {
  const int count = int(partials.shape(1)), width = count + 1;
  if (count >= checked_order(n)) throw std::invalid_argument("the patterns are finished");
  const Row* rows = checked_rows(partials.data(), partials.size(), n);
  Rows all, kept;
  {
    nb::gil_scoped_release unlocked;
    for (std::size_t i = 0; i < partials.shape(0); ++i)
      extend_pattern(rows + i * count, count, n, k, all);
    std::vector<const Row*> forms;
    for (std::size_t at = 0; at < all.size(); at += width) forms.push_back(&all[at]);
    auto before = [&](const Row* a, const Row* b) {
      return std::lexicographical_compare(a, a + width, b, b + width);
    };
    std::sort(forms.begin(), forms.end(), before);
    for (std::size_t i = 0; i < forms.size(); ++i)
      if ((i == 0 || before(forms[i - 1], forms[i])) && may_complete(forms[i], width, n, k))
        kept.insert(kept.end(), forms[i], forms[i] + width);
  }
  return to_table(std::move(kept), width);
}

auto pattern_census(const RowInput<2>& partials, int n, int k) {
  const int count = int(partials.shape(1));
  if (count >= checked_order(n)) throw std::invalid_argument("the patterns are finished");
  const Row* rows = checked_rows(partials.data(), partials.size(), n);
  std::map<Rows, std::size_t> places;
  Rows forms;
  std::vector<std::uint64_t> edges;
  std::uint64_t pruned = 0;
  for (std::size_t parent = 0; parent < partials.shape(0); ++parent, rows += count) {
    Rows longer(rows, rows + count);
    const NextRows census = take_census(rows, count, n, k);
    longer.push_back(0);
    for (const auto& [row, like] : census.rows) {
      longer.back() = row;
      if (!may_complete(longer.data(), count + 1, n, k)) {
        ++pruned;
        continue;
      }
      const auto [at, fresh] =
          places.emplace(label_pattern(longer.data(), count + 1, n).form, places.size());
      if (fresh) forms.insert(forms.end(), at->first.begin(), at->first.end());
      edges.insert(edges.end(), {parent, Word(census.meetings), at->second, like});
    }
  }
  const std::size_t lines = edges.size() / 4;
  return std::tuple(to_table(std::move(forms), count + 1), to_array(std::move(edges), {lines, 4}),
                    pruned);
}

}  // namespace

void bind_forms(nb::module_& module) {
  module.def("canonical_forms", &canonical_forms);
  module.def("forget_forms", &forget_forms);
  module.def("aut_orders", &aut_orders);
  module.def("congruent_forms", &congruent_forms);
  module.def("congruent_orders", &congruent_orders);
  module.def("extend_patterns", &extend_patterns);
  module.def("pattern_census", &pattern_census);
  module.def("label_pattern", [](const RowInput<1>& pattern, Row marked) {
    const int n = checked_order(pattern.size());
    Labelling found = label_pattern(checked_rows(pattern.data(), n, n), n, n, marked);
    return std::pair(to_array(std::move(found.form)), to_array(found.generators, n));
  });
  module.def("signings", [](const RowInput<1>& supports, Row first) {
    return to_array(signings(Rows(supports.data(), supports.data() + supports.size()), first));
  });
}

}  // namespace weighing
