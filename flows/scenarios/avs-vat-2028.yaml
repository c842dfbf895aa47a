name: avs-vat-2028
description: VAT rises by 0.4 point in 2028 and spares the reduced rate, as Parliament decided in June 2026.
extends: avs-current-law
assumed:
  vat: the popular vote's result is not known here, and the share of a point that the reduced rate would have yielded is guessed.
account:
  vat_rise: {2028: 0.4%}
  vat_rise_yield: 95%
