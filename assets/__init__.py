"""The stylesheet, scripts and templates. This file makes the folder a package that a wheel can ship."""
