"""The cutting-plane loop: its LP, its pool of cuts and its safe bound."""
