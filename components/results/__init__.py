"""Where results come from: the cache, this process, or a worker process."""
