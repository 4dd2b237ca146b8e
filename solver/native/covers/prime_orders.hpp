// What a matrix gives to the double count of a cover by orbits.
#pragma once

#include <optional>

#include "group/group.hpp"

namespace weighing {

// The pairs (turn of order p that the matrix has, orbit of its rows with the highest rank), as a
// sum of products, since it can exceed any word. Nothing if that takes over `most` steps.
//
// The elements are counted up to conjugacy, a point's image at a time, so a large group takes far
// fewer steps than it has elements.
using SumOfProducts = std::vector<std::vector<int>>;
std::optional<SumOfProducts> turned_cubes_holding(const Row* matrix, int n, int p, double most);

}  // namespace weighing
