"""The command `smacofss-plot`."""
