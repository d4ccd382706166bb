"""CSV, scenario files, the workbook and the report."""
