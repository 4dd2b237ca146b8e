// Labelling a list of items a summand at a time.
//
// A list falls into summands on disjoint sets of columns, as a direct sum of matrices does. If they
// are unlike but refinement cannot tell, one search tree would try them in every order.
#pragma once

#include "items.hpp"

namespace weighing {

using LabelConnected = ItemLabelling (*)(const Items& items, int n);

// The same as `label` gives, but for the choice of the form if there are several summands. Those
// come in the order of their own forms, and the group is a product of wreath products.
ItemLabelling label_summands(const Items& items, int n, LabelConnected label = label_items);

}  // namespace weighing
