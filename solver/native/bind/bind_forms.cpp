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

Rows congruent_member(const Row* rows, int n) { return label_congruent(rows, n).form; }

// The forms, and the orders of the groups, of a table that has one matrix of order n per line.
template <Rows FormOf(const Row*, int)>
RowOutput forms_by(const RowInput<2>& matrices) {
  const int n = checked_order(matrices.shape(1));
  const Row* rows = checked_rows(matrices.data(), matrices.size(), n);
  Rows forms;
  for (std::size_t at = 0; at < matrices.size(); at += n) {
    const Rows form = FormOf(rows + at, n);
    forms.insert(forms.end(), form.begin(), form.end());
  }
  return to_table(std::move(forms), n);
}

template <Labelling Label(const Row*, int)>
nb::list orders_by(const RowInput<2>& matrices) {
  const int n = checked_order(matrices.shape(1));
  const Row* rows = checked_rows(matrices.data(), matrices.size(), n);
  nb::list orders;
  for (std::size_t at = 0; at < matrices.size(); at += n)
    orders.append(exact_order(Group(n, Label(rows + at, n).generators)));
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
  module.def("canonical_forms", &forms_by<canonical_form>);
  module.def("forget_forms", &forget_forms);
  module.def("aut_orders", &orders_by<label_signed>);
  module.def("congruent_forms", &forms_by<congruent_member>);
  module.def("congruent_orders", &orders_by<label_congruent>);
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
