"""The Excel workbook: the plan, the main tables with their meanings, and cash flows to audit."""

from tailrace.report.workbook.sheets import workbook, workbook_data

__all__ = ["workbook", "workbook_data"]
