"""What people read: the plot style, general plots, tables and the HTML page."""
