"""Everything between a page and the browser: the protocol, the Bokeh figures, who is let in, and the workers."""
