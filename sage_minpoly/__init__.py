"""Proven minimal polynomials of matrices over finite fields."""
