name: lea-II
description: Candolfi and Chaze (2008). Women retire at 65 from 2009, with no early retirement.
extends: lea-I
retirement:
  women: {reference_age: {1945: 65}}
