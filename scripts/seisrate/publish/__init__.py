"""What a study hands on: the report, its figures, and files for other programs."""
