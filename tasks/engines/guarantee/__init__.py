"""The article 24 guarantee, after Xhaët (2020): on a career, and on a plan's members."""
