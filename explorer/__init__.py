"""The Ogive app and its command line. Nothing here is a public Python interface; the routes and flags are."""
