"""How people start Larrey: the command line, the Python interface and reports."""
