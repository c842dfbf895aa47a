"""A Belgian plan under IAS 19, by the projected unit credit method.

`payments` weighs each member's ways out of the plan, `valuation` discounts them, and `year` rolls
the result forward by a year. Paragraph numbers are the standard's.
"""
