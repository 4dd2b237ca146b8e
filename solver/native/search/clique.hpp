// The solutions of a cube, by branching on must-meet sets.
//
// Most cubes have none, and a column's set of zeros or non-zeros shows it soonest. If such a set
// fits a machine word, its cliques are found inside that word, and only the few that have the size
// that the column needs are put to the other candidates.
#pragma once

#include "cube/cube.hpp"

namespace weighing {

// Calls `found` with batches of solutions, n rows each. With `lex`, a solution is left out when
// one of the cube's symmetries maps it to an earlier one. Gives the number of nodes visited.
std::uint64_t list_cliques(const Cube& cube, bool lex, const std::function<void(Rows&&)>& found);

}  // namespace weighing
