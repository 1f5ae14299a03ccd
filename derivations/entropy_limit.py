"""The mean and variance of the frequency of ones, which fix the limits of the entropy."""

import exactsub as es

print(es.latex(es.Percolation().steps("entropy", "oo")))
