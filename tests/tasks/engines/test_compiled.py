"""Compiling a kernel."""

import numpy as np

from tasks.engines.compiled import compiled

KERNEL = """
def harmonic(terms):
    total = 0.0
    for term in terms:
        total += inverse(term)
    return total

def inverse(term):
    return 1 / term
"""


def test_a_kernel_with_nowhere_to_cache_gives_pythons_digits():
    """Code that has no file gets no cache folder from numba, as in a read-only install."""
    module, terms = {}, np.arange(1.0, 1000)
    exec(KERNEL, module)
    assert compiled(module["harmonic"], module["inverse"])(terms) == module["harmonic"](terms)
