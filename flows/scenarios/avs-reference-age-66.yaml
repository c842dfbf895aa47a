name: avs-reference-age-66
description: The reference age rises by three months a cohort, to 66 for those born from 1970.
extends: avs-current-law
retirement:
  men: {reference_age: &steps {1967: 65.25, 1968: 65.5, 1969: 65.75, 1970: 66}}
  women: {reference_age: *steps}
