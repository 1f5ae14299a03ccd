"""The report as CSV, with a row for each equation."""

from exactsub.manuscripts.reports.equations import COLUMNS
from exactsub.manuscripts.reports.records import ManuscriptReport
from exactsub.manuscripts.reports.wording import printable
from exactsub.support.tables import csv_lines, text_cell


def write_csv(report: ManuscriptReport) -> str:
    rows = ([text_cell(printable(cell)) for cell in claim.as_row()] for claim in report.claims)
    return csv_lines([COLUMNS, *rows])
