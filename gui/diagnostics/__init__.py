"""The second opinion, and the tests of the assumptions."""
