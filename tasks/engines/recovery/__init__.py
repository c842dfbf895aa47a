"""The projection of an underfunded Swiss fund under a recovery plan, after Furrer (2003).

Sections are those of his paper. Amounts are in the fund's own unit of money, and rates are
yearly fractions. A `Figure` is an array by [path], or one number that holds on every path.
"""
