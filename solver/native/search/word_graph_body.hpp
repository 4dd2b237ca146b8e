// The cliques of a set that fits a word, for one instruction set; see base/isa.hpp.

#if VECTOR_BYTES == 32
#include "edges_by_tables_body.hpp"
using Edges = EdgesByTables;
#else
#include "edges_by_counts_body.hpp"
using Edges = EdgesByCounts;
#endif

// Up to 64 rows, and which of them are adjacent.
struct WordGraph {
  static constexpr int kPeeledNeed = 5;  // from this on, rows of a low degree are dropped first

  // Calls visit() with each clique of `need` more rows in `picks`.
  template <class Visit>
  void cliques(Word set, int have, int need, Visit& visit) {
    for (; ones(set) >= need; set &= set - 1) {
      const int v = lowest(set);
      picks[have] = rows[v];
      if (need == 1) {
        visit();
        continue;
      }
      Word next = set & edges.neighbours(v);
      // Most sets vanish in two rounds, which cost less than branches that are hard to predict.
      if (need >= kPeeledNeed && ones(set) > need + 2)
        next = edges.with_degree(edges.with_degree(next, need - 2, v), need - 2, v);
      if (ones(next) >= need - 1) cliques(next, have + 1, need - 1, visit);
    }
  }

  alignas(64) Row rows[64 + Edges::kPadding];
  Edges edges;
  Row* picks;
};
