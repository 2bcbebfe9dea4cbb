"""Parse each fault once, into a `Fault`, and read every file that it names. No later stage opens a file."""
