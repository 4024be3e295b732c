"""Check the proof that apex cubic graphs are three-edge-colourable, and colour them."""
