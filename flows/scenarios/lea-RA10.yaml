name: lea-RA10
description: Candolfi and Chaze (2008), table 2.7. The 10th revision, with early retirement.
extends: lea-I
assumed:
  retirement: the paper's shares of early pensions, observed until 2006.
retirement:
  men:
    early:  # by birth year: one year early, two years early
      1936: [4.6%]
      1937: [5.9%]
      1938: [4.1%, 2.8%]
      1939: [4.2%, 2.8%]
      1940: [4.1%, 3.1%]
      1941: [4.1%, 3.5%]
      1942: [4%, 3.7%]
      1943: [5%, 4%]
  women:
    early:
      1939: [16.1%]
      1940: [13.9%]
      1941: [13.6%]
      1942: [11.9%, 11.3%]
      1943: [10.7%, 11.4%]
      1944: [12%, 12.3%]
      1945: [12%, 10%]
