"""The numerics behind a typed density.

Its range is cut at landmarks: the ends, and any point that may hold a corner, a pole or a narrow peak. Each half of
the stretch between two landmarks is a piece, measured by u, the logarithm of the distance from its landmark. In u a
peak of any width, a pole and a power tail are all smooth, and Chebyshev panels integrate them.
"""
