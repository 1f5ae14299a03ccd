r"""Find the terms that dots stand for, as in 1 + p + \dots + p^{n-1}.

| Module            | Its job                                                                   |
|-------------------|---------------------------------------------------------------------------|
| `samples.py`      | exact values of terms, at a few whole values of their letters             |
| `progressions.py` | general terms that the terms shown suggest, and where each would end      |
| `runs.py`         | which of them give the terms shown, and whether that leaves one reading   |

This only reads. The reading is shown with the verdict, which is about that sum or product.
"""
