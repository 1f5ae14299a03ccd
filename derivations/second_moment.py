"""E(X_i^2), for any k."""

import exactsub as es

print(es.latex(es.Percolation().steps("moment", m=2)))
