"""The units that are recognised: by dimension, each with its spellings in lower case."""

_OTHER_CURRENCIES = "AED CHF DKK HUF IDR MXN MYR NOK RON SAR SEK THB UAH VND ZAR"
SPELLINGS = {
    "time": {
        "s": "s sec secs second seconds",
        "min": "min mins minute minutes minuten minutos 分钟",
        "h": "h hr hrs hour hours std stunde stunden heure heures hora horas 小时",
        "day": "d day days tag tage jour jours día días dias 天",
        "week": "wk wks week weeks weekly woche wochen 周",
        "month": "mo month months",
        "year": "yr yrs year years",
    },
    "distance": {
        "mm": "mm millimetre millimetres millimeter millimeters",
        "cm": "cm centimetre centimetres centimeter centimeters",
        "m": "m metre metres meter meters 米",
        "km": "km kms kilometre kilometres kilometer kilometers 公里",
        "inch": "in inch inches",
        "ft": "ft foot feet",
        "mile": "mi mile miles",
        "nautical mile": "nm nmi sm nauticalmile nauticalmiles seamile seamiles 海里",
    },
    "area": {"m²": "m2", "mm²": "mm2", "ft²": "ft2"},
    "amount": {
        "g": "g gram grams",
        "kg": "kg kilogram kilograms",
        "t": "t mt ton tons tonne tonnes 吨",
        "lb": "lb lbs",
        "m³": "m3 cbm cubicmetre cubicmetres cubicmeter cubicmeters",
        "cm³": "cm3",
        "ft³": "ft3",
        "litre": "l litre litres liter liters",
        "barrel": "bbl bbls barrel barrels",
        "gallon": "gal gallon gallons",
        "TEU": "teu teus slot slots",
        "FEU": "feu feus ffe",
        "container": "container containers box boxes ctr cntr",
        "pallet": "pallet pallets",
        "vehicle": "vehicle vehicles veh car cars truck trucks bus buses van vans",
        "person": "person persons people pax",
        "pump": "pump pumps",
        "J": "j",
        "kJ": "kj",
        "MJ": "mj",
        "GJ": "gj",
        "kcal": "kcal",
        "Btu": "btu",
        "MMBtu": "mmbtu",
        "kWh": "kwh",
        "MWh": "mwh",
    },
    "power": {"W": "w", "kW": "kw", "MW": "mw"},
    "pressure": {"Pa": "pa", "kPa": "kpa", "MPa": "mpa", "bar": "bar barg", "psi": "psi psig"},
    "viscosity": {"mPa·s": "mpas cp centipoise", "Pa·s": "pas", "cSt": "cst"},
    "temperature": {
        "°C": "c °c degc celsius",
        "°F": "f °f degf fahrenheit",
        "K": "k kelvin",
    },
    "share": {"%": "% percent pct", "share": "share fraction ratio"},
    "zone": {"UTC": "utc gmt", "local time": "local lt"},
    "money": {
        "$": "$ dollar dollars",
        "¥": "¥",
        "EUR": "€ eur euro euros",
        "GBP": "£ gbp",
        "USD": "usd us$",
        "CNY": "cny rmb yuan 元",
        "JPY": "jpy yen",
        "AUD": "aud a$ au$",
        "BRL": "brl r$",
        "CAD": "cad c$ ca$",
        "CZK": "czk kč",
        "HKD": "hkd hk$",
        "INR": "inr ₹",
        "KRW": "krw ₩",
        "NZD": "nzd nz$",
        "PLN": "pln zł",
        "RUB": "rub ₽ руб",
        "SGD": "sgd s$",
        "TRY": "try ₺",
        "TWD": "twd nt$",
        "kr": "kr",
        "cent": "ct cent cents ¢",
        "thousand $": "k$ $k $000 kusd",
        "thousand EUR": "k€ €k keur teur",
        "million $": "m$ $m musd",
        "million EUR": "m€ €m meur",
    }
    | {code: code.lower() for code in _OTHER_CURRENCIES.split()},
}
# Speeds and rates with a name of their own: the unit above the line, and the one below it.
RATES = {
    **dict.fromkeys(("kn", "kt", "kts", "knot", "knots", "节"), ("nautical mile", "h")),
    **dict.fromkeys(("kph", "kmh", "kmph"), ("km", "h")),
    "mph": ("mile", "h"),
    "bpd": ("barrel", "day"),
    "tph": ("t", "h"),
    "gpm": ("gallon", "min"),
}
# Signs that several currencies share.
CURRENCY_SIGNS = {
    "$": ("USD", "AUD", "CAD", "HKD", "MXN", "NZD", "SGD", "TWD"),
    "¥": ("CNY", "JPY"),
    "kr": ("DKK", "NOK", "SEK"),
}
# Words that say nothing of the unit.
FILLERS = (
    "1 a of the unit units each no number count qty pcs pieces items optional required empty "
    "dimensionless oil date time datetime hh ss dd yy yyyy decimal"
)
SECONDS = {"s": 1, "min": 60, "h": 3_600, "day": 86_400, "week": 604_800}
