"""`larrey prepare`: how soon the depots could supply each point, and where more stock would help."""
