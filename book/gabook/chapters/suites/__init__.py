"""The chapter on three outside benchmark suites, and their archive."""

from gabook.parameters import Common

Parameters = Common
