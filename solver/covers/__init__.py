"""From (n, k) to candidate graphs that between them hold a member of every class."""
