"""The system under study: its users, their fading, the link and the harvester."""
