"""Copy as Python: code that reproduces the numbers on screen."""
