"""`sensitivities`: each headline figure of a run under each stated shift, on the same draws."""
