"""Verdicts on statements. Nothing here knows a rule.

A comparison passes through these modules, from the top down.

| Module                     | Its job                                                               |
|----------------------------|-----------------------------------------------------------------------|
| `comparing`, `statements`  | read two formulas, or a chain, and the assumptions                    |
| `scoping`                  | choose the domain                                                     |
| `deciding`                 | weigh the proof against the search for a counterexample               |
| `deciding_order`           | the same for an inequality, which `inequalities` proves               |
| `prover`                   | try `comparison`, and then `induction`                                |
| `comparison`               | compare the two sides in one region, with their singularities         |
| `cases`                    | run that in every region, and again in the parts of one that splits   |
| `normal_form`              | make a tree a rational function of atoms, by `powers`, `factorials`,  |
|                            | `floors`, `summation`, `limits` and `coefficients`                    |
| `algebra`, `atom_table`    | decide the signs and the zeros of such functions                      |

`checked_proofs` then puts the proof to `evaluator`, which shares no code with these, and `writing`
sets out its steps.
"""
