#include "nauty.hpp"

#include <algorithm>
#include <memory>
#include <numeric>
#include <stdexcept>

#include "base/wide.hpp"
#include "one_leaf.hpp"

namespace weighing {
namespace {

// The leading fields of nauty's and pynauty's structures, in the version that is pinned.
struct Options {
  int getcanon, digraph, writeautoms, writemarkers, defaultptn, cartesian, linelength;
  void *outfile, *userrefproc, *userautomproc;
};
struct Statistics {
  double mantissa;
  int exponent, orbits, generators, error;
};
struct Graph {
  Options* options;
  int vertices, words;
  void *matrix, *canonical;
  int *lab, *ptn, *orbits;
  int room, generator_count;
  void* generators;
  Statistics* statistics;
  int worksize;
  void* workspace;
};

// Line i is column i for i < n, and else row i - n. Vertex 2i is the line, and 2i + 1 its negative.
using Vertices = std::array<int, 2 * kMaxOrder>;

// A graph in pynauty's own structure, with the options that its `canon_label` has.
class Labeller {
 public:
  Labeller(const NautyFunctions& at, int vertices)
      : at_(at),
        g_(reinterpret_cast<Graph* (*)(int)>(at[0])(vertices),
           reinterpret_cast<void (*)(Graph*)>(at[4])) {
    if (!g_ || !reinterpret_cast<Graph* (*)(Graph*)>(at[2])(g_.get())) {
      static_cast<void>(g_.release());  // pynauty has freed it
      throw std::bad_alloc();
    }
    Options& options = *g_->options;
    if (g_->vertices != vertices || options.getcanon || !options.defaultptn || !options.cartesian ||
        options.userrefproc || !options.userautomproc)
      throw std::runtime_error("pynauty is not the version that this package requires");
    options.getcanon = 1, options.defaultptn = 0, options.userautomproc = nullptr;
  }

  void join(int a, int b) { reinterpret_cast<void (*)(Graph*, int, int)>(at_[1])(g_.get(), a, b); }

  // Puts a vertex and the next one into the partition.
  void place(int vertex, bool cell_goes_on) {
    g_->lab[placed_] = vertex, g_->ptn[placed_++] = 1;
    g_->lab[placed_] = vertex + 1, g_->ptn[placed_++] = cell_goes_on;
  }

  // Of each of the first pairs in the canonical order, the vertex that comes first. Gives the order
  // of the group, or 0 if nauty rounded it.
  double label(int pairs, Vertices& order) {
    const auto nauty = reinterpret_cast<void (*)(void*, int*, int*, void*, int*, Options*,
                                                 Statistics*, void*, int, int, int, void*)>(at_[3]);
    nauty(g_->matrix, g_->lab, g_->ptn, nullptr, g_->orbits, g_->options, g_->statistics,
          g_->workspace, g_->worksize, g_->words, g_->vertices, g_->canonical);
    if (g_->statistics->error) throw std::runtime_error("nauty failed");
    Row seen = 0;
    for (int i = 0, count = 0; i < 2 * pairs; ++i)
      if (const int vertex = g_->lab[i]; !(seen >> vertex / 2 & 1))
        seen |= bit(vertex / 2), order[count++] = vertex;
    return g_->statistics->exponent ? 0 : g_->statistics->mantissa;
  }

 private:
  const NautyFunctions& at_;
  std::unique_ptr<Graph, void (*)(Graph*)> g_;
  int placed_ = 0;
};

// Takes the lines' vertices in the order of their cells, and leaves them in nauty's order.
double label(const NautyFunctions& at, const Row* rows, int n, const Cells& cells,
             Vertices& order) {
  Labeller graph(at, 4 * n);
  for (int i = 0; i < n; ++i)
    for (Row r = rows[i]; r; r &= r - 1)
      graph.join(2 * (n + i), lowest(r)), graph.join(2 * (n + i) + 1, lowest(r) ^ 1);
  for (int i = 0; i < 2 * n; ++i) {
    graph.join(2 * i, 2 * i + 1);
    graph.place(order[i], (i + 1) % n && cells[order[i] / 2] == cells[order[i + 1] / 2]);
  }
  return graph.label(2 * n, order);
}

// Counting has no branches to mispredict, and so beats sorting.
ALSO_WIDE Vertices by_cells(const Cells& cells, int n) {
  Vertices order{};
  for (int side : {0, n}) {
    Row taken = 0;
    for (int i = side; i < side + n; ++i) {
      std::uint64_t before = 0;
      for (int j = side; j < side + n; ++j) before += cells[j] < cells[i];
      const int place = int(before) + lowest(~taken >> before);
      order[side + place] = 2 * i, taken |= bit(place);
    }
  }
  return order;
}

// Also writes the form's columns, if asked.
void read_off(const Row* rows, int n, const Vertices& order, Row* form, Row* columns = nullptr) {
  Row lines[kMaxOrder], moved[kMaxOrder] = {};
  auto take = [](const Row* from, int vertex) {
    return vertex % 2 ? negated(from[vertex / 2]) : from[vertex / 2];
  };
  for (int i = 0; i < n; ++i) moved[i] = take(rows, order[n + i] - 2 * n);
  transpose(moved, n, n, lines);
  if (!columns) columns = moved;
  for (int j = 0; j < n; ++j) columns[j] = take(lines, order[j]);
  transpose(columns, n, n, form);
}

// Most matrices are indecomposable and have a colour for each line. Then Aut(W) is ±1, the lines
// keep their order, and only the signs are open. nauty would fix the first column, and split each
// pair by the first vertex to reach it, the neighbour first. This takes the vertices in its order:
// the last one made, else the next in place. Writes what `read_off` would then; false if the matrix
// is not of that kind.
bool label_rigid(const Row* rows, int n, const Cells& cells, const Vertices& order, Row* form) {
  for (int i = 1; i < 2 * n; ++i)
    if (i != n && cells[order[i - 1] / 2] == cells[order[i] / 2]) return false;
  Row lines[2 * kMaxOrder];
  read_off(rows, n, order, lines + n, lines);
  Row open[2] = {all_plus(n), all_plus(n)}, negative = 0;
  open[0] ^= 1;
  // A split leaves its second vertex waiting; of the first column, it is the first vertex.
  Row waiting = 1;
  for (int last = 0; open[0] | open[1];) {
    if (!waiting) return false;
    const int line = lowest(waiting >> last ? waiting >> last << last : waiting), other = line < n;
    waiting ^= bit(line);
    const Row reach = (negative >> line & 1) ^ (line > 0) ? negated(lines[line]) : lines[line];
    for (Row r = reach & open[other] * 3; r; r &= r - 1) {
      last = other * n + lowest(r) / 2;
      waiting |= bit(last), negative |= Row(lowest(r) & 1) << last;
    }
    open[other] &= ~support(reach);
  }
  Row flipped = 0;
  for (int j = 0; j < n; ++j) flipped |= (negative >> j & 1) << 2 * j;
  for (int i = 0; i < n; ++i) {
    const Row row = lines[n + i];
    form[i] = row ^ 3 * (support(row) & (flipped ^ -(negative >> (n + i) & 1)));
  }
  return true;
}

// Writes what `nauty_form` would, if nauty's search would end at once.
bool label_at_once(const Row* rows, int n, const Cells& cells, Row* form) {
  Vertices order = by_cells(cells, n);
  if (label_rigid(rows, n, cells, order, form)) return true;
  OrderedLines matrix;
  matrix.n = n;
  read_off(rows, n, order, matrix.lines[1], matrix.lines[0]);
  for (const int side : {0, 1}) {
    const int* at = order.data() + side * n;
    matrix.ends[side] = bit(2 * n - 1);
    for (int i = 1; i < n; ++i)
      matrix.ends[side] |= Row{cells[at[i - 1] / 2] != cells[at[i] / 2]} << (2 * i - 1);
  }
  if (!one_leaf(matrix, order.data(), order.data() + n)) return false;
  for (int i = n; i < 2 * n; ++i) order[i] += 2 * n;
  read_off(matrix.lines[1], n, order, form);
  return true;
}

// Lines start with +1, and non-zero entries come first.
void tidy(Row* form, int n) {
  for (int pass = 0; pass < 4; ++pass) {
    Row lines[kMaxOrder];
    transpose(form, n, n, lines);
    for (int i = 0; i < n; ++i) {
      int at = i;
      for (; at > 0; --at) {
        const Row differ = support(lines[i]) ^ support(form[at - 1]);
        if (!(differ & -differ & support(lines[i]))) break;
        form[at] = form[at - 1];
      }
      form[at] = normalised(lines[i]);
    }
  }
}

Cells cells_of(const Colours& colours, int n) {
  Cells cells{};
  std::copy_n(colours.columns.even, n, cells.begin());
  std::copy_n(colours.rows.even, n, cells.begin() + n);
  return cells;
}

}  // namespace

bool rigid_form(const Row* rows, int n, const Colours& colours, Row* form) {
  if (std::any_of(colours.alike, colours.alike + n, [](int size) { return size > 1; }))
    return false;
  const Cells cells = cells_of(colours, n);
  return label_rigid(rows, n, cells, by_cells(cells, n), form);
}

double nauty_form(const NautyFunctions& nauty, const Row* rows, int n, const Cells& cells,
                  Row* form) {
  Vertices order = by_cells(cells, n);
  const double size = label(nauty, rows, n, cells, order);
  read_off(rows, n, order, form);
  return size;
}

double congruent_form(const NautyFunctions& nauty, const Row* rows, int n, const Cells& cells,
                      Row* form) {
  Vertices order = by_cells(cells, n);
  Labeller graph(nauty, 6 * n);
  for (int v = 0; v < 2 * n; ++v) {
    for (Row r = rows[v / 2]; r; r &= r - 1) graph.join(v, 2 * n + (lowest(r) ^ (v & 1)));
    graph.join(v, v ^ 1), graph.join(2 * n + v, 2 * n + (v ^ 1));
    graph.join(4 * n + v, v), graph.join(4 * n + v, 2 * n + v);
  }
  for (const int first : {0, 2 * n})
    for (int i = 0; i < n; ++i)
      graph.place(first + order[i], i + 1 < n && cells[order[i] / 2] == cells[order[i + 1] / 2]);
  for (int i = 0; i < n; ++i) graph.place(4 * n + 2 * i, i + 1 < n);
  const double size = graph.label(n, order);
  for (int i = 0; i < n; ++i) order[n + i] = 2 * n + order[i];
  read_off(rows, n, order, form);
  return size;
}

double representative(const NautyFunctions& nauty, const Row* rows, int n, Row* form) {
  Colours colours{};
  Refiner(rows, n, n, true).start(colours);
  const Cells cells = cells_of(colours, n);
  const bool rigid = label_at_once(rows, n, cells, form);
  const double size = rigid ? 2 : nauty_form(nauty, rows, n, cells, form);
  tidy(form, n);
  return size;
}

}  // namespace weighing
