"""Where the workbook keeps its inputs: what its writer and its reader must agree on.

Workbooks stay in circulation for years, so none of this can change under the same `MARK`.
"""

MARK = "MHzPop workbook, format 1"
HEADING_ROW = 3  # Counted from 0. A title, a note and the units lie above it.
YES, NO = "Yes", "No"

ABOUT, ASSUMPTIONS, LICENCES, RULES = "About", "Assumptions", "Licences", "Rules"
DEALS, REFERENCE = "Deals", "Reference"
INPUT_SHEETS = (ABOUT, ASSUMPTIONS, LICENCES, RULES, DEALS, REFERENCE)

# Rows of About.
FINGERPRINT, NOTICE, FORMAT = "Fingerprint", "Notice", "Format"
# The headings that are no field's title.
NUMBER = "No."
SETTING_NAME, VALUE, REASON = "Name", "Value", "Reason"
LOWEST_BAND, HIGHEST_BAND = "Lowest band (MHz)", "Highest band (MHz)"
RULES_OWNER = "Licence no."
INCLUDE, EXCLUDED, ROUGH_DATES = "Include", "Reason, if left out", "Known only to the month or year"
AS_EXPORTED = "As exported"

LIST_SEPARATOR, RANGE_SEPARATOR = ", ", " to "
