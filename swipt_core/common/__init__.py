"""What every package uses: errors, declared parameters, arrays, and numbers as text."""
