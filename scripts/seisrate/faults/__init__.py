"""Fault descriptions to rates, through their logic trees."""
