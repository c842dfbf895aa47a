"""The AVS, cohort by cohort: chapters 2 to 4 of Candolfi and Chaze (2008)."""
