"""The parts of the pages: one module a topic, one function a panel."""
