# A reform states only what differs from today's law.
name: my-avs
extends: avs-current-law
years: {last: 2050}
law:
  contribution_rate: {2030: 9.1%}
# For figures to publish, run `pensionflow fetch` and remove the # of the next line.
#population: {observed: ../inputs/ofs-population.px, projected: ../inputs/ofs-scenarios.px, scenario: A}
