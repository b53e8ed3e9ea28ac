"""Tables that describe the objects of a map, which the engine never reads."""
