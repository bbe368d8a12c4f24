"""The chapter on two outside benchmark suites, and their archive."""

from gabook.parameters import Common

Parameters = Common
