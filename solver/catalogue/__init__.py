"""The shipped lists of classes, and the published counts. `run` reads neither."""
