// The Python module `_codes`. Contracts are in _codes.pyi.
#include <nanobind/stl/vector.h>

#include "base/python.hpp"
#include "canonical.hpp"
#include "lifts.hpp"
#include "neighbours.hpp"
#include "quadratic.hpp"
#include "weights.hpp"

namespace nb = nanobind;
using namespace codes;
using weighing::exact_product, weighing::require, weighing::to_array, weighing::unlocked;

namespace {

using Matrix = weighing::Input<uint8_t, 2>;
using Stack = weighing::Input<int8_t, 3>;

int checked_length(size_t n) {
  require(1 <= n && n <= max_length, "the length must be between 1 and 32");
  return n;
}

void check_modulus(int m) { require(m == 7 || (2 <= m && m <= 5), "unsupported modulus"); }

Rows read(const Matrix& matrix, int m) {
  check_modulus(m);
  const int n = checked_length(matrix.shape(1));
  Rows rows(matrix.shape(0));
  for (size_t i = 0; i < rows.size(); ++i)
    for (int j = 0; j < n; ++j) {
      rows[i][j] = matrix.data()[i * n + j];
      require(rows[i][j] < m, "an entry is not reduced");
    }
  return rows;
}

bool self_orthogonal(const Rows& rows, int m) {
  for (size_t i = 0; i < rows.size(); ++i)
    for (size_t j = 0; j <= i; ++j)
      if (dot(rows[i], rows[j], m)) return false;
  return true;
}

Rows read_self_orthogonal(const Matrix& matrix, int m) {
  Rows rows = read(matrix, m);
  require(self_orthogonal(rows, m), "the code is not self-orthogonal");
  return rows;
}

Rows read_residue(const Matrix& matrix) {
  const Rows rows = echelon(read_self_orthogonal(matrix, 2), 2);
  for (const Word& x : rows) require(weight(x) % 4 == 0, "the code is not doubly even");
  return rows;
}

auto write(const Rows& rows, size_t n) {
  std::vector<uint8_t> entries;
  for (const Word& x : rows) entries.insert(entries.end(), x.begin(), x.begin() + n);
  return to_array(std::move(entries), {rows.size(), n});
}

nb::tuple write(const Rows& form, const Group& group, size_t n) {
  Rows images(group.generators.size());
  for (size_t i = 0; i < images.size(); ++i)
    for (size_t j = 0; j < n; ++j) images[i][j] = group.generators[i].to[j];
  return nb::make_tuple(write(form, n), write(images, n), exact_product(group.order));
}

nb::tuple describe(int m, const Matrix& matrix) {
  const Rows rows = read_self_orthogonal(matrix, m);
  const int n = matrix.shape(1);
  if (m == 4) {
    const StandardForm code(rows);
    require(int(2 * code.units.size() + code.twos.size()) == n, "the code is not self-dual");
    const Lift lift = unlocked([&] { return canonical_lift(rows, n); });
    return write(lift.form, lift.group, n);
  }
  const Rows form = canonical(rows, m, n).form;
  return write(form, shorten(canonical(form, m, n).group, n), n);
}

nb::object group_order(const Matrix& images) {
  const int n = checked_length(images.shape(1));
  Chain chain(n);
  for (size_t i = 0; i < images.shape(0); ++i) {
    Perm g = Perm::identity();
    uint64_t hit = 0;
    for (int j = 0; j < n; ++j) {
      const int x = images.data()[i * n + j];
      require(x < 2 * n && !(hit >> x / 2 & 1), "not a signed permutation");
      hit |= uint64_t{1} << x / 2;
      g.to[j] = x;
    }
    chain.insert(g);
  }
  return exact_product(chain.order_factors());
}

auto span_types(int m, const Stack& stack) {
  check_modulus(m);
  const int n = checked_length(stack.shape(2));
  uint8_t reduced[256];
  for (int a = -128; a < 128; ++a) reduced[uint8_t(a)] = (a % m + m) % m;
  std::vector<uint32_t> types;
  const int8_t* entry = stack.data();
  Rows rows(stack.shape(1));
  for (size_t i = 0; i < stack.shape(0); ++i) {
    for (Word& x : rows)
      for (int j = 0; j < n; ++j) x[j] = reduced[uint8_t(*entry++)];
    require(self_orthogonal(rows, m), "the rows of a matrix are not orthogonal");
    if (m == 4) {
      const QuadraticType type = residue_freedom(StandardForm(rows), n);
      types.push_back(type.radical << 16 | type.planes << 8 | type.anisotropic);
    } else {
      types.push_back(eliminate(rows, m).size());
    }
  }
  return to_array(std::move(types), {stack.shape(0)});
}

}  // namespace

NB_MODULE(_codes, module) {
  module.def("describe", describe);
  module.def("group_order", group_order);
  module.def("span_types", span_types);

  module.def("standard_form", [](int m, const Matrix& matrix) {
    const Rows rows = read(matrix, m);
    return write(m == 4 ? StandardForm(rows).rows() : echelon(rows, m), matrix.shape(1));
  });
  module.def("dual", [](int p, const Matrix& matrix) {
    require(p != 4, "the modulus must be prime");
    const Rows basis = echelon(read(matrix, p), p);
    return write(dual(basis, p, matrix.shape(1)), matrix.shape(1));
  });
  module.def("candidate_rows", [](int m, const Matrix& matrix, int k) {
    require(m != 2, "unsupported modulus");
    std::vector<uint64_t> rows = candidate_rows(read(matrix, m), m, k);
    const size_t size = rows.size();
    return to_array(std::move(rows), {size});
  });
  module.def("weight_distribution", [](int m, const Matrix& matrix) {
    return weight_distribution(read(matrix, m), m, matrix.shape(1));
  });
  module.def("canonical", [](int p, const Matrix& matrix) {
    require(p != 4, "the modulus must be prime");
    const Canonical code = canonical(read_self_orthogonal(matrix, p), p, matrix.shape(1));
    return nb::make_tuple(write(code.form, matrix.shape(1)), exact_product(code.group.order));
  });
  module.def("neighbours", [](int p, const Matrix& matrix, size_t start, size_t stop) {
    require(p != 4, "the modulus must be prime");
    const Rows rows = read_self_orthogonal(matrix, p);
    const int n = matrix.shape(1);
    require(n <= 2 * int(echelon(rows, p).size()) + 2, "the code is not maximal");
    const Neighbours found = unlocked([&] { return neighbours(rows, p, n, start, stop); });
    nb::list classes;
    for (const auto& [form, order] : found.classes)
      classes.append(nb::make_tuple(write(form, n), exact_product(order)));
    return nb::make_tuple(classes, found.orbits);
  });
  module.def("lifts", [](const Matrix& matrix) {
    const Rows residue = read_residue(matrix);
    const int n = matrix.shape(1);
    nb::list found;
    for (const Lift& lift : unlocked([&] { return lifts(residue, n); }))
      found.append(write(lift.form, lift.group, n));
    return found;
  });
  module.def("larger_residues", [](const Matrix& matrix) {
    const Rows residue = read_residue(matrix);
    const int n = matrix.shape(1);
    nb::list found;
    for (const Rows& form : unlocked([&] { return larger_residues(residue, n); }))
      found.append(write(form, n));
    return found;
  });
}
