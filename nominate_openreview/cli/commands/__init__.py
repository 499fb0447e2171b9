"""One function a command. Its docstring is its help, and it returns its exit code."""
