"""Downloads from OFS, the NBB and the ECB. Nothing else reaches the internet."""
