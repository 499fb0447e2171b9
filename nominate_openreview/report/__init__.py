"""Results as text. A view lays a result out in blocks, and a renderer writes the blocks."""
