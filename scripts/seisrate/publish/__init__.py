"""The report, the exports, and tracing a number."""
