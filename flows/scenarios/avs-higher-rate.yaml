name: avs-higher-rate
description: The contribution rate rises from 8.7% to 9.5% in 2028.
extends: avs-current-law
law:
  contribution_rate: {2028: 9.5%}
