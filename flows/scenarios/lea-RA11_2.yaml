name: lea-RA11_2
description: The 11th revision as drafted, where women choose as men do once their rates are no longer favourable.
extends: lea-RA11
retirement:
  women:
    early:
      1939: [16.1%]
      1940: [13.9%]
      1941: [13.6%]
      1942: [11.9%, 11.3%]
      1943: [10.7%, 11.4%]
      1944: [12%, 12.3%]
      1945: [5%, 10%, 12%]
      1946: [12%, 5%, 10%]
      1947: [12%, 10%, 5%]
      1948: [12%, 4%, 3%]
      1953: [5%, 4%, 3%]
