"""The actuarial yield of a points scheme: Wetzel."""
