"""The mathematics of a French points scheme, after Wetzel's paper on its actuarial yield."""
