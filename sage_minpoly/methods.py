"""The methods that every Sage matrix gains. Sage's own methods stay as they are."""

import ctypes
import gc

from sage_minpoly import api
from sage_minpoly._sage import SageMatrix
from sage_minpoly.structure import frobenius, orders

METHODS = {
    "minpoly_np": api.minimal_polynomial,
    "charpoly_np": api.characteristic_polynomial,
    "order_np": orders.multiplicative_order,
    "projective_order_np": orders.projective_order,
    "invariant_factors_np": frobenius.invariant_factors,
    "frobenius_form_np": frobenius.frobenius_form,
}


def attach() -> None:
    """Add the methods to the base class of all matrices.

    ``setattr`` refuses a compiled class, and a matrix shares its category with elements of other
    algebras. So this does what CPython documents for extensions: it adds to the type's dictionary,
    and says that the type was modified.
    """
    (namespace,) = gc.get_referents(SageMatrix.__dict__)
    namespace.update(METHODS)
    ctypes.PyDLL(None).PyType_Modified(ctypes.py_object(SageMatrix))
