"""What each proof's printed value or statement would be, were it right."""

CORRECTIONS = {
    "best-patch": {"d < -2 * a": "d > -2 * a"},
    "descent-counts": {'"42"': '"30"', '"87"': '"75"', '"64"': '"36"', '"288"': '"108"'},
    "descent-gaps": {'"102.91200"': '"102.92005"', '"1225.51561"': '"1225.61312"'},
    "optimum-3-1": {'"123.633"': '"123.613"'},
    "pieces": {'"13"': '"9"'},
    "purification-costs": {'"123.76"': '"124.16"', '"-64/75"': '"-32/75"'},
    "purification-formula": {"at_first_node, at_last_node)": "at_first_node)"},
    "purification-storage": {'"-8.6"': '"-8.8"', '"15.2"': '"18.4"'},
    "purification-working": {'"-20"': '"-12"', '"-1.2"': '"-0.2"'},
    # The stronger definition also shifts a breakpoint by the transit time just before it.
    "valid-partitions": {
        "forwards = [point + transit(point)]": (
            "forwards = [point + transit(point), point + transit(point - HALF)]"
        )
    },
}
