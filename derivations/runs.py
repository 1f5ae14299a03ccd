"""The expected number of runs of ones."""

import exactsub as es

print(es.latex(es.Percolation().steps("runs")))
