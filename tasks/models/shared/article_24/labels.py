"""A report's words for what both Belgian models share: segments, scenario keys and notes."""

SEGMENTS = {
    "employer": "on the employer's contributions",
    "member": "on the member's contributions",
}
KEYS = {
    "legal_rate.fixed": "legal rate",
    "legal_rate.floor": "floor of the legal rate",
    "legal_rate.cap": "cap of the legal rate",
    "market.short_rate.long_run": "long-run interest rate",
    "market.short_rate.volatility": "volatility of interest rates",
}
CAUTIONS = {
    "fixed_rate_replaces_past": "The study replaces the law's own rates of {years}.",
    "clause_ignores_drift": "The law on when the rate changes can be read in two ways. The other "
    "reading can halve or double the cost of the guarantee.",
}
