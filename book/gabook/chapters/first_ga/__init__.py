"""A first genetic algorithm, which places four radio masts."""

from gabook.parameters import Common as Parameters

__all__ = ["Parameters"]
