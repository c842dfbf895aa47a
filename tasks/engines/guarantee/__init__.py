"""The article 24 guarantee, after Xhaët (2020): on a career, and on a plan's members.

Equations, parts and sections are the thesis'. A § is a paragraph of article 24 of the Belgian law
on supplementary pensions (LPC), which is the thesis' appendix A.
"""
