"""Laying out experiments, running their trials, and keeping the results."""
