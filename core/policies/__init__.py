"""What other terms would bring, from a fitted market. docs/reference/policies.md explains how."""
