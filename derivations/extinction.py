"""Extinction by the second iteration for any k, and in the limit for k = 2."""

import exactsub as es

print(es.latex(es.Percolation().steps("extinction", 2)))
print(es.latex(es.Percolation(k=2).steps("extinction", "oo")))
