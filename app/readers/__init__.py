"""Files and pasted text in; deals, reference series and scenarios out."""
