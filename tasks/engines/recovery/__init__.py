"""Recovery plans for underfunded Swiss funds: Furrer (2003)."""
