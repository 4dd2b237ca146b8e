// Python's view of templates, of the rows that meet a condition, and of their symmetries.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "arrays.hpp"
#include "candidates/group_rows.hpp"
#include "canon/summands.hpp"
#include "covers/templates.hpp"
#include "candidates/words.hpp"

namespace weighing {
namespace {

using Perms = Input<std::uint8_t, 2>;

// A table of lines has `allowed` and `nonzero` for each in turn.
void make_places(Places* self, const RowInput<1>& table, int sign, bool columns) {
  const int n = checked_order(table.size() / 2);
  std::vector<Template> lines;
  for (int i = 0; i < n; ++i) {
    const Template line{table.data()[2 * i], table.data()[2 * i + 1]};
    if (line.allowed & ~Template::open(n).allowed || line.nonzero & ~support(line.allowed) ||
        support(line.signs()) & ~line.nonzero)
      throw std::invalid_argument("a line of a template is malformed");
    lines.push_back(line);
  }
  new (self) Places(std::move(lines), std::clamp(sign, -1, 1), columns);
}

void append(const std::vector<Template>& lines, Rows& table) {
  for (const Template& line : lines) table.insert(table.end(), {line.allowed, line.nonzero});
}

nb::tuple label(const Places& places) {
  const int n = int(places.lines().size());
  Items items;
  add_items(places, items);
  const ItemLabelling found = label_summands(items, n);
  Rows form;
  for (const Item& item : found.form.items) form.insert(form.end(), {item.signs, item.marks});
  return nb::make_tuple(nb::bytes(form.data(), form.size() * sizeof(Row)),
                        to_array(found.generators, n));
}

auto fill(const Places& places, int line, int k, bool bundled, double most) {
  const std::size_t n = places.lines().size();
  if (std::size_t(line) >= n) throw std::invalid_argument("no such line");
  Rows table;
  std::vector<std::uint64_t> counts;
  for (const auto& [lines, count] : fillings(places, line, k, bundled, most))
    append(lines, table), counts.push_back(count);
  return std::pair(to_table(std::move(table), 2 * n), std::move(counts));
}

Cube restored(const Places& places, int k, const RowInput<1>& chosen, const Tags& chosen_tags,
              const RowInput<1>& candidates, const Tags& tags, const Perms& generators) {
  Cube cube = cube_of(std::make_shared<Places>(places), k);
  if (chosen.size() != chosen_tags.size() || candidates.size() != tags.size())
    throw std::invalid_argument("each row needs a place");
  const Rows given = to_rows(chosen, cube.n);
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (chosen_tags[i] / 2 >= places.count() || !cube.quotas[chosen_tags[i] / 2])
      throw std::invalid_argument("a place has too many rows");
    choose(cube, {given[i], chosen_tags[i]});
  }
  cube.candidates = to_rows(candidates, cube.n), cube.tags = tags;
  cube.group = std::make_shared<Group>(cube.n, to_perms(generators, cube.n));
  return checked_cube(std::move(cube));
}

auto symmetries(const RowInput<1>& listed, bool all, const Places* places,
                const Perms& prescribed) {
  const Group group = to_group(prescribed);
  const int n = group.degree();
  const Rows rows = to_rows(listed, n);
  std::vector<Perm> generators;
  {
    nb::gil_scoped_release unlocked;
    Items items;
    if (add_items(group, rows, items) && !all)
      for (const Row row : rows) items.add({row, 0, 0, 0});
    if (places) add_items(*places, items);
    generators = Group(n, label_summands(items, n).generators).generators();
  }
  return to_array(generators, n);
}

RowOutput list_code(const Input<std::uint8_t, 2>& generators, int m, int k,
                    const RowInput<1>& unbiased, double most) {
  const int n = checked_order(generators.shape(1));
  if (m < 3 || m > 7) throw std::invalid_argument("the modulus must be 3 to 7");
  std::vector<CodeWord> words(generators.shape(0));
  for (std::size_t i = 0; i < words.size(); ++i)
    for (int j = 0; j < n; ++j) words[i][j] = generators(i, j) % m;
  const Rows others = to_rows(unbiased, n);
  return to_array(unlocked([&] { return code_rows(words, m, n, k, others, most); }));
}

}  // namespace

void bind_conditions(nb::module_& module) {
  using namespace nb::literals;
  nb::class_<Places>(module, "Places")
      .def("__init__", &make_places)
      .def_prop_ro("sign", &Places::transpose_sign)
      .def_prop_ro("columns", &Places::columns)
      .def("lines",
           [](const Places& places) {
             Rows table;
             return append(places.lines(), table), to_array(std::move(table));
           })
      .def("place_of",
           [](const Places& places) {
             std::vector<int> numbers(places.lines().size());
             for (int i = 0; i < int(numbers.size()); ++i) numbers[i] = places.place_of(i);
             return numbers;
           })
      .def("sizes", &place_sizes, Unlocked())
      .def("label", &label)
      .def("fillings", &fill)
      .def(
          "cube",
          [](const Places& places, int k, bool seed, double most, bool grouped) {
            return template_cube(std::make_shared<Places>(places), k, seed, most, grouped);
          },
          Unlocked())
      .def("cube_among",
           [](const Places& places, int k, const RowInput<1>& rows, const Perms& generators,
              double most) {
             const int n = int(places.lines().size());
             return checked_cube(placed_cube(std::make_shared<Places>(places), k, to_rows(rows, n),
                                             to_perms(generators, n), most));
           })
      .def("restored", &restored);

  module.def("symmetries", &symmetries, "rows"_a, "all"_a, "places"_a.none(), "prescribed"_a);
  module.def("code_rows", &list_code);
  module.def("group_rows", [](const Perms& generators, int k, double most) {
    const Group group = to_group(generators);
    return to_array(unlocked([&] { return group_rows(group, k, most); }));
  });
  module.def("closed_rows", [](const Perms& generators, const RowInput<1>& rows) {
    const Group group = to_group(generators);
    return to_array(closed_rows(group, to_rows(rows, group.degree())));
  });
}

}  // namespace weighing
