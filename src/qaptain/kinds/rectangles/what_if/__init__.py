"""The editor that floors and rows share. model.js states what each of them supplies."""
