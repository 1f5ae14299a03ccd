"""The derivative of the variance in p, which corrects the paper's equation 60."""

import exactsub as es

print(es.latex(es.Percolation().steps("variance-derivative")))
