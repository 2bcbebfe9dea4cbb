"""report.html. `contents` lists its sections, and `page` has the pieces that they are made of."""
