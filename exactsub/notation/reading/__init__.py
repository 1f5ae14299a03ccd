"""Users' text to trees and numbers. Nothing in it is executed.

`reader.py` takes a formula through four stages:

1. `framing.py` takes off what stands around it, such as dollar signs and `name =`.
2. `tokens/` cuts it into terminals, with the spellings that `vocabulary.py` lists.
3. `formula.lark` groups the terminals into a parse tree.
4. `meaning/` turns that into the formula's tree, or refuses what could mean two things.

`dots/` finds the terms that dots stand for.
`statements.py` reads a chain such as a = b < c, whose sides are formulas.
`arguments.py` reads the numbers and ranges that functions and commands take.
"""
