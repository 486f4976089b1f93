"""For each proof about the thesis, the correction under which it must fail."""

CORRECTIONS = {
    "relaxation": {'"12.5349"': '"12.7462"'},
    "upper-end": {'"14.9888"': '"15.1983"'},
    "overshoot": {'"value"): "sometimes"': '"value"): "never"'},
    # If the improved search never loses, and ties on one fleet, the true maximum is zero.
    "negative-maxima": {
        f'"Max error (%)"): "{printed}"': '"Max error (%)"): "0.00E-06"'
        for printed in ("-2.30E-05", "-5.90E-06", "-7.30E-06")
    },
}
