"""He, Zhang and Nip: Speed optimization over a path with heterogeneous arc costs."""
