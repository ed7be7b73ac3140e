"""The algorithms, on rows. Vectors are rows, and a matrix M acts on them from the right.

Numbers of algorithms and propositions are those of M. Neunhöffer and C. E. Praeger, Computing
minimal polynomials of matrices, LMS J. Comput. Math. 11 (2008) 252-279. Indices here start at 0.
"""
