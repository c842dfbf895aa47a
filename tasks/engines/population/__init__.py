"""Chapter 1 of Candolfi and Chaze (2008): the population by sex and age reached."""
