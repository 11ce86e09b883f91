"""Results for people: names, a command's output, and the report on a site."""
