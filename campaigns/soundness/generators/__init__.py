"""Random claims. `kinds` lists every kind, and each other module makes some of them."""
