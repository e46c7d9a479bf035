"""A package that the tests of the cache copy and edit."""
