"""Lower bounds on what routes cost, the routes known so far, and what the two together rule out and prove."""
