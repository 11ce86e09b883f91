"""What an imported file holds, as plain values. A worker reads it, and keeps nothing."""
