"""Columns, schemas, and Parquet files with their provenance."""
