"""Random true and false identities, put to `sg.verify` and to a referee that shares no code with it."""
