"""The law of X_2 as a product of substitution matrices, for k = 2."""

import exactsub as es

print(es.latex(es.Percolation(k=2).steps("distribution", 2)))
