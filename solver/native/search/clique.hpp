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

// The look-ahead of cube and conquer: the cube with the same solutions, and without failed rows.
//
// A row fails if choosing it leaves some must-meet set too few candidates, or a small one no clique
// of the size that it needs. Clause learning is weak at counting, so a SAT solver would take many
// conflicts to see the same. A row goes with its images, so that the group preserves the result.
Cube without_failed_rows(const Cube& cube);

// False if all rows of some must-meet set fail, so that the cube has no solution.
bool may_have_solutions(const Cube& cube);

}  // namespace weighing
