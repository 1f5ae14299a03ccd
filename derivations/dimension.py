"""The Hausdorff dimension, given survival."""

import exactsub as es

print(es.latex(es.Percolation().steps("dimension")))
