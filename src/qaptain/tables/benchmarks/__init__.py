"""The field's benchmark files, their catalog, and downloads."""
