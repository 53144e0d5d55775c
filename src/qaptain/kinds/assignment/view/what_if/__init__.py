"""The editor on the page, in which a reader moves facilities and sees what it costs."""
