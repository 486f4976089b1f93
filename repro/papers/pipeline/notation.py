"""Tables 1 and 2: the paper's symbols, with their meanings in our words."""

import pandas as pd

from repro.papers.evidence import Evidence

_COLUMNS = ["Symbol", "Meaning", "Unit"]
_CONSTANTS = [
    ("$N^S$", "The number of stations", ""),
    ("$N_j^{CP}$", "The fixed (constant-speed) pumps installed at station $j$", ""),
    ("$N_j^{SP}$", "The variable (shifted-speed) pumps installed there", ""),
    ("$N_j^P$", "The segments of pipe between stations $j$ and $j+1$", ""),
    (r"$\rho$", "The oil's density", "kg/m³"),
    (r"$\pi$", "The number pi", ""),
    ("$c$", "The oil's specific heat", "J/(kg·°C)"),
    ("$g$", "The acceleration of gravity", "m/s²"),
    ("$C_p$", "The price of electricity", "yuan/J"),
    ("$C_f$", "The price of the gas that the furnaces burn", "yuan/m³"),
    ("$V_c$", "The heat in that gas", "J/m³"),
    (r"$\xi_j^{CP}$", "The efficiency of a fixed pump at station $j$", ""),
    (r"$\xi_j^{SP}$", "The efficiency of a variable pump there", ""),
    (r"$\eta_j$", "The efficiency of its furnaces", ""),
    ("$K_{jr}$", "How readily segment $r$ after station $j$ loses heat", "W/(m²·°C)"),
    ("$Q_{jr}$", "The flow through that segment", "m³/h"),
    ("$L_{jr}$", "Its length", "m"),
    ("$D_{jr}$", "Its inner diameter", "m"),
    ("$d_{jr}$", "Its outer diameter", "m"),
    (r"$\Delta Z_{jr}$", "The height of its end above its start", "m"),
    ("$H_j^{CP}$", "The head that one fixed pump adds at station $j$", "m"),
    (r"$\underline{H}_j^{SP}, \overline{H}_j^{SP}$", "The range of one variable pump's head", "m"),
    ("$T_g^{P_{jr}}$", "The temperature of the ground around the segment", "°C"),
    ("$T_f^{P_{jr}}$", "The heat of friction, as a rise in ground temperature", "°C"),
    (r"$\underline{x}_j, \overline{x}_j$", "The fewest and most fixed pumps that may run", ""),
    (r"$\underline{y}_j, \overline{y}_j$", "The fewest and most variable pumps that may run", ""),
    *(
        (
            rf"$\{bar}{{{symbol}}}_{{in}}^{{S_j}}, \{bar}{{{symbol}}}_{{out}}^{{S_j}}$",
            f"The {side} {quantity} allowed on entering and on leaving station $j$",
            unit,
        )
        for symbol, quantity, unit in (("H", "head", "m"), ("T", "temperature", "°C"))
        for bar, side in (("underline", "lowest"), ("overline", "highest"))
    ),
    (
        r"$\underline{H}_{out}^{P_{jr}}, \overline{H}_{out}^{P_{jr}}$",
        "The lowest and highest head allowed at the end of a segment",
        "m",
    ),
]
_VARIABLES = [
    ("$x_j$", "How many fixed pumps run at station $j$", ""),
    ("$y_j$", "How many variable pumps run there", ""),
    (r"$\Delta H_j^{SP}$", "The head that those variable pumps add together", "m"),
    (r"$\Delta T_j$", "How far the furnaces warm the oil", "°C"),
    ("$H_{in}^{S_j}, H_{out}^{S_j}$", "The head on entering and on leaving the station", "m"),
    ("$T_{in}^{S_j}, T_{out}^{S_j}$", "The temperature on entering and on leaving it", "°C"),
    ("$H_{out}^{P_{jr}}$", "The head at the end of segment $r$ after station $j$", "m"),
    ("$T_{out}^{P_{jr}}$", "The temperature there", "°C"),
    ("$T_{ave}^{P_{jr}}$", "The mean temperature in that segment", "°C"),
    ("$F_{jr}$", "The head that friction takes in that segment", "m"),
]


def constants(_: Evidence) -> pd.DataFrame:
    return pd.DataFrame(_CONSTANTS, columns=_COLUMNS)


def variables(_: Evidence) -> pd.DataFrame:
    return pd.DataFrame(_VARIABLES, columns=_COLUMNS)
