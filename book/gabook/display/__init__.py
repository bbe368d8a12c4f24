"""Sentences, tables and figures."""
