"""An analysis as files: the report, the workbook, CSV and scripts. The pages and the command line share them."""
