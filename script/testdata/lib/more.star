SIDE = param("side", 3)
