"""Records that flows are worked out from: routes, event logs and groups."""
