"""Transfer functions and interventions: finding, reading and checking them, and the future of their inputs."""
