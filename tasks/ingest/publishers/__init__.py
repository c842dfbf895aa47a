"""The publishers' data (OFS, NBB, ECB, FSMA): its readers, and the downloads that `fetch` makes.

Nothing else in pensionflow reaches the internet.
"""

# Where `fetch` puts each download, within the workspace.
OLO_FILE = "inputs/olo-yields.csv"
OBSERVED_FILE = "inputs/ofs-population.px"
PROJECTED_FILE = "inputs/ofs-scenarios.px"
