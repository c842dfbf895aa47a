"""The engine of the population by sex and age, after chapter 1 of Candolfi and Chaze (2008)."""
