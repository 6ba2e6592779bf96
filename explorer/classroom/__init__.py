"""The live class: the room follows the lecturer, and its answers become the data. See docs/class.md."""
