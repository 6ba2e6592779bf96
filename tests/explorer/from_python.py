"""Setting a component's parameters from Python."""

import pytest


def parameters(page, keys):
    return {key: getattr(page, key) for key in keys}


def check_keys(component, values):
    """At the start, all at once and one by one, in this order. The view behind the component has them too."""
    together, singly = component(), component()
    together.param.update(values)
    for key, value in values.items():
        setattr(singly, key, value)
    for page in (component(**values), together, singly):
        assert parameters(page, values) == parameters(page._driver.view.state, values) == values


def check_refusals(component, *changes):
    for each in changes:
        page = component()
        with pytest.raises(ValueError, match="|".join(each)):
            page.param.update(each)
        assert parameters(page, each) == parameters(page._driver.view.state, each) == parameters(component, each)
