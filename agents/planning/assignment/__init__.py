"""`larrey plan`: the papers' model, in which each vehicle makes one trip with one patient."""
