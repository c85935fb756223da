"""An incident in the formats that other systems read."""
