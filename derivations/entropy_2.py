"""The mean entropy H_2, for k = 2."""

import exactsub as es

print(es.latex(es.Percolation(k=2).steps("entropy", 2)))
