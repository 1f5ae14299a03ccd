"""Verdicts on statements. Nothing here knows a rule.

A comparison passes through these modules, from the top down.

| Module           | Its job                                                              |
|------------------|----------------------------------------------------------------------|
| `comparing`      | read the two formulas and the assumptions                            |
| `scoping`        | choose the domain                                                    |
| `deciding`       | weigh the proof against the search for a counterexample              |
| `prover`         | compare the two sides in one region, with their singularities        |
| `cases`          | run that in every region, and again in the parts of one that splits  |
| `normal_form`    | make a tree a rational function of atoms, by `powers` and `sums`     |
| `algebra`        | decide the signs and zeros of such functions                         |

`checked_proofs` then puts the proof to `evaluator`, which shares no code with these.
"""
