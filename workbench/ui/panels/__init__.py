"""The parts of the pages: one folder a page, one module a topic, one function a panel."""
