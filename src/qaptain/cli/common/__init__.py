"""What several verbs share: flags, and output to the terminal and to files."""
