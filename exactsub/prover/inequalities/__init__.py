"""Proofs of inequalities.

`proving` states a goal, and `search` tries the rules on its normal form in each region, a `case`. A rule
reduces its case to simpler goals, which return to `search`. `probes` only steer: they never prove.

| Rule          | It shows that a value is not negative by                                       |
|---------------|--------------------------------------------------------------------------------|
| `signs`       | the signs of its factors                                                       |
| `enclosures`  | a certified ball, if it is a number                                            |
| `abstraction` | z3, with each atom a real number of which some facts are known                 |
| `polynomials` | a discriminant, or coefficients of one sign once the letters are put in order  |
| `logarithms`  | taking logarithms of two sides, or undoing them                                |
| `termwise`    | the signs of the terms of its sums                                             |
| `induction`   | induction on a whole letter                                                    |
| `calculus`    | the sign of its first or second derivative, and its values at the ends         |
"""
