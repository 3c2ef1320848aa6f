"""What runs in the child process. To start quickly, it imports no part of the engine that needs NumPy."""
