"""What several models use: markets, life tables, the population and the article 24 rate."""
