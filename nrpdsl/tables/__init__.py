"""Staff lists and requests that a ward file takes from a CSV file or a workbook."""
