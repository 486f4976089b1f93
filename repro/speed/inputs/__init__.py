"""What a route makes of its data: dates as hours, fuel tables, and the test of convex costs."""
