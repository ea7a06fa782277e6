"""Rows and columns, from text, workbooks, JSON and data frames."""
