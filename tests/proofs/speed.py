CORRECTIONS = {
    "proposition-3": {'"true of any optimum"': '"true of some optimum"'},
    "road-objectives": {"SPEED_LIMIT = 60": "SPEED_LIMIT = 65"},
    "table-6-cvx": {'"101.16"': '"105.83"'},
}
