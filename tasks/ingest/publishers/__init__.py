"""Downloads from OFS, the NBB and the ECB. Nothing else reaches the internet."""

# Where `fetch` puts each download, within the workspace.
OLO_FILE = "inputs/olo-yields.csv"
OBSERVED_FILE = "inputs/ofs-population.px"
PROJECTED_FILE = "inputs/ofs-scenarios.px"
