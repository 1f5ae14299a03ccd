"""The variance, for any k."""

import exactsub as es

print(es.latex(es.Percolation().steps("variance")))
