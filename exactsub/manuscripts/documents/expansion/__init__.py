"""Make one text of a manuscript: inputs followed, macros expanded, comments removed, origins kept."""
