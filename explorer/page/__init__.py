"""What every page is made of: parameters, a state, a view, and the Panel component around them.

Only `component` imports Panel, so the helper processes and the command line do without it.
"""
