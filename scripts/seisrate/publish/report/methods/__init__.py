"""The report's section on methods, written from the study's own settings. `section` puts it together."""
