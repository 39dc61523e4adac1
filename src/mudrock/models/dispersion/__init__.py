"""Stiffness against frequency: the flow of pore fluid between cracks, between patches, and past the frame."""
