"""Writes every language's wrappers and reference tables from SWIG's parse of amplux.h."""
