"""Seeded files of every layout, and a runner that judges how they are read."""
