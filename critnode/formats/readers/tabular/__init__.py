"""Tables, from delimited text or a workbook."""
