name: lea-RA10_2
description: The 10th revision with early retirement, where women choose as men do once their rates are no longer favourable.
extends: lea-RA10
retirement:
  women:
    early:
      1939: [16.1%]
      1940: [13.9%]
      1941: [13.6%]
      1942: [11.9%, 11.3%]
      1943: [10.7%, 11.4%]
      1944: [12%, 12.3%]
      1945: [12%, 10%]
      1948: [5%, 4%]
