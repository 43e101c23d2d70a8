"""What other terms would bring, from a fitted market. docs/policies.md explains how."""
