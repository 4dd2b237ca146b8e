"""How a problem is to be searched: the plan, and the choice of its cover."""
