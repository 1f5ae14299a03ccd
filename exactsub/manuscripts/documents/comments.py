"""The `% exactsub:` comments: directives, and annotations of a display or a row."""

import re

from exactsub.manuscripts.documents.parts import DIRECTIVES, Annotation, Directive, Row

COMMENT = re.compile(r"(?<!\\)(?:\\\\)*(%+[ \t]*exactsub[ \t]*:([^\n]*))", re.IGNORECASE)
_DIRECTIVE = re.compile(rf"\s*({'|'.join(DIRECTIVES)})(?:\s+(.*?))?\s*", re.IGNORECASE)


def read_comment(comment: re.Match[str], offset: int = 0) -> Annotation | Directive:
    """`offset` is that of the text in which `COMMENT` matched."""
    if directive := _DIRECTIVE.fullmatch(comment[2]):
        return Directive(directive[1].lower(), directive[2] or "", offset + comment.start(1))
    return Annotation(comment[2], offset + comment.start(1))


def take_comments(text: str, offset: int) -> tuple[str, list[Annotation | Directive]]:
    """The text with spaces in their place, and the comments."""
    if "%" not in text:
        return text, []
    comments = [read_comment(comment, offset) for comment in COMMENT.finditer(text)]
    return COMMENT.sub(lambda found: found[0].removesuffix(found[1]).ljust(len(found[0])), text), comments


def annotate_row(rows: list[Row], annotation: Annotation) -> None:
    r"""One that stands just after a row's \\ belongs to that row."""
    n = max((n for n, row in enumerate(rows) if row.offset <= annotation.offset), default=0)
    starts_the_row = not rows[n].text[: annotation.offset - rows[n].offset].strip(" \t")
    owner = rows[n - 1] if n > 0 and starts_the_row else rows[n]
    owner.annotation = annotation


def annotate_the_rest(rows: list[Row], annotation: Annotation | None) -> None:
    for row in rows:
        row.annotation = row.annotation or annotation
