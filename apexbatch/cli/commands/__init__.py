"""One module for each command. Its function `command` parses options and imports the logic lazily."""
