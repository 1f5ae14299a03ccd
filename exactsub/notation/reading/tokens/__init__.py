r"""Cut formula text into the grammar's terminals, keeping each one's position.

| Module            | Its job                                                          |
|-------------------|------------------------------------------------------------------|
| `lexemes.py`      | the pattern that cuts the text, and which function reads a piece |
| `words.py`        | numbers, runs of letters, and words in \text{...}                |
| `marks.py`        | operators, brackets, bars, TeX commands and Unicode characters   |
| `environments.py` | \begin, \end and line breaks                                     |
| `scanner.py`      | the state that they share; it pairs the brackets                 |

A further spelling of something that is already read needs only an entry in `vocabulary.py`.
"""

PLACEHOLDER = range(0xF0000, 0xFFFFE)  # private characters that a caller may bind to values
