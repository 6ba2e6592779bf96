"""Controls, plots and text that the pages and the command line share."""
