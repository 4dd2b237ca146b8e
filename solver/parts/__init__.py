"""A search in parts that need no coordinator: dividing it, running a part, and joining them."""
