# A reform states only what differs from today's law.
# For figures to publish, name OFS's cube px-x-0102030000_101 as `population.observed`.
name: my-avs
extends: avs-current-law
years: {last: 2050}
law:
  contribution_rate: {2030: 9.1%}
