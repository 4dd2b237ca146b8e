// Lists the solutions of a cube by branching on must-meet sets.
#pragma once

#include "cube.hpp"

namespace weighing {

// Calls `found` with batches of solutions, n rows each. With `lex`, a solution is left out when
// one of the cube's symmetries maps it to an earlier one. Gives the number of nodes visited.
std::uint64_t list_cliques(const Cube& cube, bool lex, const std::function<void(Rows&&)>& found);

}  // namespace weighing
