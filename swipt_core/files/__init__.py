"""Reading user tables, signal logs and harvester curves, through one table reader."""
