"""The asymptotic series of the variance maximum in 1/i."""

import exactsub as es

print(es.latex(es.Percolation().steps("variance-maximum-series", m=3)))
